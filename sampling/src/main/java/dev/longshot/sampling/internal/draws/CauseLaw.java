package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/** One part of a {@link CauseMixture}: a law under which the draws are still independent, and only some differ from their own. */
sealed interface CauseLaw {
    /** Turns standard normal draws into a sample of it. */
    void shape(double[] run, UniformRandomProvider random);

    /** The logarithm of its density over the draws' own, as a function of a run. */
    ToDoubleFunction<double[]> logRatio();

    /**
     * One step of the cross-entropy method.
     *
     * @param weights those of the runs that this part accounts for, in units of one run
     */
    CauseLaw refitted(List<double[]> runs, double[] weights);

    /**
     * Each of some draws is forced beyond its bound with some chance. With chances of 1 that is conditioning on a cut set, as in Karp and Luby's
     * estimator for a union; with smaller ones it is failure biasing, which also reaches the sets that no search has listed.
     */
    record Forced(int[] draws, double[] bounds, double[] chances) implements CauseLaw {
        /** The runs that its former chances count for. */
        private static final double INERTIA = 20;

        @Override
        public void shape(double[] run, UniformRandomProvider random) {
            for (int k = 0; k < draws.length; k++) {
                if (random.nextDouble() < chances[k]) {
                    run[draws[k]] = Math.signum(bounds[k]) * NormalTail.depth(tail(k) * (1 - random.nextDouble()));
                }
            }
        }

        @Override
        public ToDoubleFunction<double[]> logRatio() {
            double[] within = Vectors.map(chances, chance -> StrictMath.log1p(-chance));
            double[] beyond =
                    Vectors.tabulate(draws.length, k -> StrictMath.log(1 - chances[k] + chances[k] / tail(k)));
            return run -> {
                double sum = 0;
                for (int k = 0; k < draws.length; k++) {
                    sum += beyond(run, k) ? beyond[k] : within[k];
                }
                return sum;
            };
        }

        @Override
        public Forced refitted(List<double[]> runs, double[] weights) {
            double total = Arrays.stream(weights).sum();
            double inertia = Math.max(INERTIA, draws.length);
            return new Forced(draws, bounds, Vectors.tabulate(draws.length, k -> {
                double seen = IntStream.range(0, weights.length)
                        .mapToDouble(i -> beyond(runs.get(i), k) ? weights[i] : 0)
                        .sum();
                double forced = seen * chances[k] / (chances[k] + (1 - chances[k]) * tail(k));
                return chances[k] == 1 ? 1 : (forced + inertia * chances[k]) / (total + inertia);
            }));
        }

        private boolean beyond(double[] run, int k) {
            return Math.signum(bounds[k]) * (run[draws[k]] - bounds[k]) >= 0;
        }

        private double tail(int k) {
            return NormalTail.probability(Math.abs(bounds[k]));
        }
    }

    /** Some draws are shifted and widened. It suits a cause that the other draws help or hinder. */
    record Shifted(int[] draws, double[] means, double[] widths) implements CauseLaw {
        /** With fewer runs than this it stays as it is. */
        private static final double FEWEST_RUNS = 8;

        /** The standard errors by which one draw must stand out from the rest. */
        private static final double ERRORS = 3.5;

        /** For all the draws. */
        static Shifted of(double[] means, double[] widths) {
            int[] draws = IntStream.range(0, means.length)
                    .filter(i -> means[i] != 0 || widths[i] != 1)
                    .toArray();
            return new Shifted(
                    draws,
                    Vectors.tabulate(draws.length, k -> means[draws[k]]),
                    Vectors.tabulate(draws.length, k -> widths[draws[k]]));
        }

        @Override
        public void shape(double[] run, UniformRandomProvider random) {
            for (int k = 0; k < draws.length; k++) {
                run[draws[k]] = means[k] + widths[k] * run[draws[k]];
            }
        }

        @Override
        public ToDoubleFunction<double[]> logRatio() {
            double volume = Arrays.stream(widths).map(StrictMath::log).sum();
            return run -> {
                double sum = 0;
                for (int k = 0; k < draws.length; k++) {
                    double score = (run[draws[k]] - means[k]) / widths[k];
                    sum += run[draws[k]] * run[draws[k]] - score * score;
                }
                return sum / 2 - volume;
            };
        }

        /** Every fitted number adds noise to the weights, so the draws that do not stand out are shrunk together. None is narrowed, and a narrow one stays. */
        @Override
        public Shifted refitted(List<double[]> runs, double[] weights) {
            double count = Math.min(Arrays.stream(weights).sum(), Moments.effectiveCount(weights));
            if (count < FEWEST_RUNS) {
                return this;
            }
            double[] shares = MathArrays.normalizeArray(weights, 1);
            double[] mean = new double[runs.get(0).length];
            IntStream.range(0, shares.length).forEach(i -> Vectors.add(mean, shares[i], runs.get(i)));
            double[] variance = new double[mean.length];
            IntStream.range(0, shares.length)
                    .forEach(i -> Vectors.add(
                            variance,
                            shares[i] * count / (count - 1),
                            Vectors.map(Vectors.less(runs.get(i), 1, mean), gap -> gap * gap)));
            double typical = new Median().evaluate(variance) * (1 + 2 / (3 * count));
            double error = Math.sqrt(2 / count);
            double common = typical > 1 + ERRORS * error / Math.sqrt(mean.length) ? typical : 1;
            double[] centre = shrunk(mean, Vectors.map(variance, own -> Math.max(common, own) / count));
            double[] spread = Vectors.map(
                    variance,
                    own -> Math.sqrt(
                            Math.abs(StrictMath.log(own / common)) > ERRORS * error ? Math.max(1, own) : common));
            IntStream.range(0, draws.length).filter(k -> widths[k] < 1).forEach(k -> {
                centre[draws[k]] = means[k];
                spread[draws[k]] = widths[k];
            });
            return of(centre, spread);
        }

        /** After James and Stein, towards the common mean of the draws that do not stand out. */
        private static double[] shrunk(double[] means, double[] errorSquares) {
            IntPredicate outstanding = i -> means[i] * means[i] > ERRORS * ERRORS * errorSquares[i];
            int[] rest = IntStream.range(0, means.length)
                    .filter(outstanding.negate())
                    .toArray();
            double noise = Arrays.stream(rest)
                    .mapToDouble(i -> errorSquares[i])
                    .average()
                    .orElse(0);
            double average =
                    Arrays.stream(rest).mapToDouble(i -> means[i]).average().orElse(0);
            double centre = average * average * rest.length > ERRORS * ERRORS * noise ? average : 0;
            double squares = Arrays.stream(rest)
                            .mapToDouble(i -> (means[i] - centre) * (means[i] - centre))
                            .sum()
                    / noise;
            double kept = squares > rest.length + ERRORS * Math.sqrt(2.0 * rest.length) ? 1 - rest.length / squares : 0;
            return Vectors.tabulate(
                    means.length, i -> outstanding.test(i) ? means[i] : centre + kept * (means[i] - centre));
        }
    }
}
