package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Answer;
import dev.longshot.sampling.auto.Estimator;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Holds each method's kept paths against the exact answers of the Ornstein-Uhlenbeck process, whose states are jointly normal. */
public final class KeptPathCoverage {
    /** The methods for an event at the horizon. */
    public static final List<String> METHODS = List.of(
            "monte-carlo", "population", "splitting", "weighted-ensemble", "mixture", "subset", "instanton", "hmc");

    private static final OrnsteinUhlenbeck SYSTEM = OrnsteinUhlenbeck.of(1, 1, 0.0625, 2);

    /** The steps at which the mean path is compared, and the other levels that are asked for, in deviations from the threshold. */
    private static final int[] STEPS = {8, 16, 24, 32};

    private static final double[] OFFSETS = {-2.5, -1.5, -0.7, -0.15, 0.2, 0.4};

    /**
     * What some seeds showed.
     *
     * @param sums the seeds whose weights add up to the estimate
     * @param wholePaths those whose mean path is within three standard errors at every step
     * @param points the means at single steps that are within two, of which there are four for each seed
     * @param answered the reliable estimates at other levels
     * @param covered those of them whose interval holds the truth
     */
    public record Row(int sums, int wholePaths, int points, int answered, int covered) {
        Row plus(Row other) {
            return new Row(
                    sums + other.sums,
                    wholePaths + other.wholePaths,
                    points + other.points,
                    answered + other.answered,
                    covered + other.covered);
        }
    }

    private KeptPathCoverage() {}

    /** One method, on this many seeds. The threshold is 4 deviations out, or 2.5 for Monte Carlo. */
    public static Row of(String method, long first, int seeds) {
        return Workers.allCores().map(seeds, index -> of(method, Seed.of(first + index))).stream()
                .reduce(Row::plus)
                .orElseThrow();
    }

    private static Row of(String method, Seed seed) {
        double depth = method.equals("monte-carlo") ? 2.5 : 4;
        double deviation = Math.sqrt(covariance(SYSTEM.steps()));
        double threshold = depth * deviation;
        Answer answer = Estimator.auto(SYSTEM)
                .method(method)
                .budget(method.equals("population") ? 2_000 : 30_000)
                .workers(Workers.of(1))
                .estimate(Event.above(threshold), seed);
        double sum = answer.paths().stream()
                .filter(path -> path.outcome() >= threshold)
                .mapToDouble(Answer.Path::weight)
                .sum();
        double end = Gaussian.STANDARD.density(depth) / Gaussian.STANDARD.survivalProbability(depth) / deviation;
        double[] times = answer.paths().get(0).times();
        double[] misses = Arrays.stream(STEPS)
                .mapToDouble(step -> {
                    int place = (int) Arrays.stream(times)
                            .takeWhile(time -> time < (step - 0.5) * SYSTEM.timeStep())
                            .count();
                    Answer.Mean mean = answer.meanGiven(threshold, path -> path.states()[place][0]);
                    return Math.abs(mean.value() - end * covariance((int) Math.round(times[place] / SYSTEM.timeStep())))
                            / mean.standardError();
                })
                .toArray();
        List<Estimate> others = Arrays.stream(OFFSETS)
                .boxed()
                .flatMap(offset -> at(answer, threshold + offset * deviation))
                .filter(Estimate::reliable)
                .toList();
        long covered = others.stream()
                .filter(own -> {
                    double truth = Gaussian.STANDARD.survivalProbability(own.threshold() / deviation);
                    return own.lower() <= truth && truth <= own.upper();
                })
                .count();
        return new Row(
                Math.abs(sum / answer.estimates().get(0).probability() - 1) < 1e-9 ? 1 : 0,
                Arrays.stream(misses).allMatch(miss -> miss <= 3) ? 1 : 0,
                (int) Arrays.stream(misses).filter(miss -> miss <= 2).count(),
                others.size(),
                (int) covered);
    }

    private static Stream<Estimate> at(Answer answer, double level) {
        try {
            return Stream.of(answer.at(level));
        } catch (IllegalArgumentException beyondItsPaths) {
            return Stream.empty();
        }
    }

    /** That of the state at a step with the last one, from the response to each draw. */
    private static double covariance(int step) {
        return IntStream.range(0, SYSTEM.noiseLength())
                .mapToDouble(draw -> {
                    double[] impulse = new double[SYSTEM.noiseLength()];
                    impulse[draw] = 1;
                    double[][] response = SYSTEM.path(impulse);
                    return response[step][0] * response[SYSTEM.steps()][0];
                })
                .sum();
    }

    /** Takes the first seed and a count. */
    public static void main(String[] args) {
        METHODS.forEach(method ->
                System.out.println(method + ": " + of(method, Long.parseLong(args[0]), Integer.parseInt(args[1]))));
    }
}
