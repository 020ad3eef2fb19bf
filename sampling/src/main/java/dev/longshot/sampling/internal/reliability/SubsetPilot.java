package dev.longshot.sampling.internal.reliability;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * What one climb of subset simulation shows of a limit state.
 *
 * @param guesses for each probability whose level is wanted, thresholds about that level
 * @param samples for each of the first thresholds, some runs that reach it
 */
public record SubsetPilot(SubsetSimulation.Ladder ladder, double[][] guesses, double[][][] samples) {
    /** Design points are sought for this many thresholds at most. */
    private static final int EXPLAINED = 8;

    private static final int SAMPLES = 60;

    /** The probabilities of the guesses, as multiples of the wanted one. */
    private static final double[] MULTIPLES = {4, 2, 1, 0.5, 0.25};

    /** Climbs within this many runs. */
    public static Stage.Done<SubsetPilot> of(
            PerformanceFunction system, Question question, int allowance, Seed seed, Workers workers) {
        double[] heights = Vectors.of(question.thresholds(), threshold -> system.sign() * threshold);
        double[][][] samples = new double[Math.min(EXPLAINED, heights.length)][0][];
        double[][] guesses = new double[question.probabilities().size()][MULTIPLES.length];
        Arrays.stream(guesses).forEach(row -> Arrays.fill(row, Double.NaN));
        double rarest = question.probabilities().stream()
                .mapToDouble(wanted -> wanted * MULTIPLES[MULTIPLES.length - 1])
                .min()
                .orElse(1);
        Consumer<SubsetSimulation.Rung> listener = rung -> {
            for (int t = 0; t < samples.length; t++) {
                samples[t] = samples[t].length < SAMPLES / 2 ? sample(rung, heights[t]) : samples[t];
            }
            for (int p = 0; p < guesses.length; p++) {
                refine(guesses[p], question.probabilities().get(p), rung, system.sign());
            }
        };
        Stage.Done<SubsetSimulation.Ladder> done =
                SubsetSimulation.climb(system, heights, rarest, listener, allowance, seed, workers);
        double[][] kept = Vectors.mapRows(
                guesses,
                row -> Arrays.stream(row)
                        .filter(guess -> Math.abs(guess) < LimitState.BEYOND_ALL)
                        .map(guess -> guess + 0.0)
                        .distinct()
                        .toArray());
        return new Stage.Done<>(new SubsetPilot(done.value(), kept, samples), done.steps());
    }

    /** Runs from all over a population, whose neighbours are kin. */
    private static double[][] sample(SubsetSimulation.Rung rung, double height) {
        int[] hits = IntStream.range(0, rung.heights().length)
                .filter(i -> rung.heights()[i] >= height)
                .toArray();
        int count = Math.min(SAMPLES, hits.length);
        return IntStream.range(0, count)
                .mapToObj(k -> rung.draws().get(hits[k * hits.length / count]))
                .toArray(double[][]::new);
    }

    /** The last population that holds a level knows it best. */
    private static void refine(double[] guesses, double wanted, SubsetSimulation.Rung rung, int sign) {
        double[] sorted =
                Arrays.stream(rung.heights()).filter(Double::isFinite).sorted().toArray();
        for (int k = 0; k < MULTIPLES.length && sorted.length > 0; k++) {
            // Odds keep the multiples of a large probability below 1.
            double share = MULTIPLES[k] * wanted / (1 + (MULTIPLES[k] - 1) * wanted) / rung.mass();
            if (share <= 1) {
                int beyond = (int) Math.max(1, Math.min(sorted.length, share * rung.heights().length));
                guesses[k] = sign * sorted[sorted.length - beyond];
            }
        }
    }
}
