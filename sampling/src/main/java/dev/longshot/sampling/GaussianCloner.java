package dev.longshot.sampling;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Random cloning: independent normal noise on every value of the state. */
record GaussianCloner(double deviation) implements Cloner<double[]> {
    GaussianCloner {
        if (!(deviation >= 0 && Double.isFinite(deviation))) {
            throw new IllegalArgumentException("the clone noise must be finite and not negative, but is " + deviation);
        }
    }

    @Override
    public boolean separable() {
        return true;
    }

    @Override
    public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        long count = 0;
        double distance = 0;
        for (Brood<double[]> brood : broods) {
            for (double[] clone : brood.clones()) {
                double squares = 0;
                for (int j = 0; j < clone.length; j++) {
                    double noise = deviation * normal.sample();
                    clone[j] += noise;
                    squares += noise * noise;
                }
                count++;
                distance += Math.sqrt(squares);
            }
        }
        return List.of(new Clones(Clones.Origin.NOISE, count, distance));
    }

    /**
     * Another cloner's clones, each scaled back to its parent's observable. Noise adds energy, and most of its bias is just
     * that; with the energy taken out again, several times as much noise is harmless.
     */
    record KeepingObservable(ArraySimulator simulator, Cloner<double[]> noise) implements Cloner<double[]> {
        private static final int SECANT_STEPS = 4;
        private static final double FIRST_FACTOR = 0.99;
        private static final double LARGEST_CHANGE = 0.2;

        @Override
        public boolean separable() {
            return noise.separable();
        }

        @Override
        public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
            noise.perturb(time, broods, seed);
            List<Brood<double[]>> families = broods.stream()
                    .flatMap(brood -> brood.clones().stream().map(clone -> brood))
                    .toList();
            List<double[]> clones =
                    broods.stream().flatMap(brood -> brood.clones().stream()).toList();
            double[] factors = factors(clones, Vectors.of(families, Brood::observable));
            double distance = 0;
            for (int i = 0; i < factors.length; i++) {
                double[] clone = clones.get(i);
                scale(clone, factors[i], clone);
                distance += Vectors.distance(clone, families.get(i).parent());
            }
            return List.of(new Clones(Clones.Origin.NOISE, factors.length, distance));
        }

        /** The factor that gives each state its observable; or 1, if scaling is no way to get it. All go in one call of the simulator. */
        private double[] factors(List<double[]> states, double[] wanted) {
            List<double[]> scaled = states.stream().map(double[]::clone).toList();
            double[] previous = new double[wanted.length];
            double[] factors = new double[wanted.length];
            boolean[] settled = new boolean[wanted.length];
            Arrays.fill(previous, 1);
            Arrays.fill(factors, FIRST_FACTOR);
            double[] before = simulator.observeAll(states);
            for (int step = 0; step < SECANT_STEPS; step++) {
                // A wild guess is given up later; meanwhile the simulator is spared a state that may be no state.
                IntStream.range(0, wanted.length)
                        .forEach(i -> scale(states.get(i), Math.abs(factors[i]) < 10 ? factors[i] : 1, scaled.get(i)));
                double[] now = simulator.observeAll(scaled);
                for (int i = 0; i < wanted.length; i++) {
                    double miss = now[i] - wanted[i];
                    double previousMiss = before[i] - wanted[i];
                    settled[i] |= miss == previousMiss || !(Math.abs(factors[i]) < 10);
                    if (!settled[i]) {
                        double next = factors[i] - miss * (factors[i] - previous[i]) / (miss - previousMiss);
                        previous[i] = factors[i];
                        factors[i] = next;
                    } else if (step == 0) {
                        factors[i] = 1;
                    }
                }
                before = now;
            }
            return Vectors.map(factors, KeepingObservable::bounded);
        }

        private static void scale(double[] state, double factor, double[] result) {
            for (int j = 0; j < state.length; j++) {
                result[j] = factor * state[j];
            }
        }

        private static double bounded(double factor) {
            return Math.abs(factor - 1) <= LARGEST_CHANGE ? factor : 1;
        }
    }
}
