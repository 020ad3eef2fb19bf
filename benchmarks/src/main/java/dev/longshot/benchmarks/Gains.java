package dev.longshot.benchmarks;

import dev.longshot.sampling.internal.math.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Holds a run folder against a reference: an exact tail, a Monte Carlo run, or the brute-force tails of NREL/GANISP,
 * from 9 and 10 million runs.
 *
 * <p>The ratio is the mean estimate over the reference p. The gain is p(1 − p)/(trajectories per replicate × mean squared
 * error of one replicate), and means something only beside a ratio near 1.
 */
final class Gains {
    private static final Map<String, Map<Double, Double>> PUBLISHED = Map.of(
            "ks", Map.of(2.0, 0.0998, 2.2, 0.0159, 2.35, 3.09e-3, 2.45, 9.68e-4, 2.55, 2.87e-4, 2.65, 6.01e-5),
            "l96",
                    Map.of(
                            1300.0, 0.0510, 1560.0, 2.72e-3, 1680.0, 5.16e-4, 1737.0, 2.21e-4, 1800.0, 8.04e-5, 1880.0,
                            2.1e-5));

    private static final double PUBLISHED_RUNS = 1e7;

    private record Reference(double probability, double error) {}

    private Gains() {}

    /** Takes a run folder, and "ks", "l96", "oscillator", "ou", "ou:DEVIATION" or the folder of a Monte Carlo run as the reference. */
    public static void main(String[] args) throws IOException {
        RunResult result = RunResult.read(args[0]);
        List<String[]> replicates = Files.readAllLines(Path.of(args[0], "replicates.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
        for (int i = 0; i < result.estimates().size(); i++) {
            int column = i + 1;
            RunResult.Row row = result.estimates().get(i);
            double[] values = Vectors.of(replicates, cells -> Double.parseDouble(cells[column]));
            reference(args[1], row.threshold()).ifPresent(reference -> print(row, reference, values, result));
        }
    }

    private static Optional<Reference> reference(String source, double threshold) throws IOException {
        if (source.equals("ou") || source.startsWith("ou:")) {
            double deviation =
                    source.equals("ou") ? Math.sqrt((1 - Math.exp(-4)) / 2) : Double.parseDouble(source.substring(3));
            return Optional.of(
                    new Reference(NormalDistribution.of(0, deviation).survivalProbability(Math.abs(threshold)), 0));
        }
        if (source.equals("oscillator")) {
            double fine = OscillatorTail.probability(threshold, 640);
            return Optional.of(new Reference(fine, Math.abs(fine - OscillatorTail.probability(threshold, 320))));
        }
        if (PUBLISHED.containsKey(source)) {
            return Optional.ofNullable(PUBLISHED.get(source).get(threshold))
                    .map(p -> new Reference(p, Math.sqrt(p / PUBLISHED_RUNS)));
        }
        return RunResult.read(source).estimates().stream()
                .filter(row -> row.threshold() == threshold && row.probability() > 0)
                .map(row -> new Reference(row.probability(), row.standardError()))
                .findFirst();
    }

    private static void print(RunResult.Row row, Reference reference, double[] replicates, RunResult result) {
        double p = reference.probability();
        RunResult.Cost cost = result.cost();
        double squaredError = Arrays.stream(replicates)
                .map(estimate -> (estimate - p) * (estimate - p))
                .average()
                .orElseThrow();
        double bias = row.probability() - p;
        double gain =
                p * (1 - p) * replicates.length * cost.stepsPerTrajectory() / (cost.estimatorSteps() * squaredError);
        System.out.printf(
                Locale.ROOT,
                "%s: reference %.3g +- %.0f%%, ratio %.2f +- %.2f (stated %.2f), gain %.1f, with set-up %.1f, "
                        + "pruning %.3f, width %.2f, %s, %s%n",
                row.threshold(),
                p,
                100 * reference.error() / p,
                row.probability() / p,
                Math.sqrt((squaredError - bias * bias) / (replicates.length - 1)) / p,
                row.standardError() / p,
                gain,
                gain * cost.estimatorSteps() / (cost.estimatorSteps() + cost.setupSteps()),
                result.pruningRatio(),
                row.width() / p,
                row.covers(p) ? "covers" : "MISSES",
                row.reliable() ? "reliable" : "not reliable");
    }
}
