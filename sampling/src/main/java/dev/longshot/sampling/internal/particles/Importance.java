package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.function.Function;

/** How much each particle matters to the event, up to a common factor. It may learn from the population, and is for one thread. */
interface Importance {
    /**
     * The logarithms of the particles' importances.
     *
     * @param keeping decides which are dropped
     * @param splitting decides which are copied; it is lower for one whose copies would not part in time
     */
    record Logs(double[] keeping, double[] splitting) {
        Logs(double[] both) {
            this(both, both);
        }

        /** The same for particles of which none may be copied. */
        Logs unsplit() {
            return new Logs(keeping, Vectors.map(keeping, any -> Double.NEGATIVE_INFINITY));
        }
    }

    Logs of(Cohort particles);

    /** Two whose copies part at once, of which the second gets a share of the population, and alone may learn. */
    static Importance mixed(Importance first, Importance second, double share) {
        return new Importance() {
            @Override
            public Logs of(Cohort particles) {
                double[] weights = particles.logWeights();
                Function<Importance, double[]> shares = part -> particles.relative(
                        Vectors.less(weights, -1, part.of(particles).keeping()));
                double[] both = Vectors.less(shares.apply(first), -share / (1 - share), shares.apply(second));
                return new Logs(Vectors.less(Vectors.map(both, StrictMath::log), 1, weights));
            }

            @Override
            public double[] memory() {
                return second.memory();
            }
        };
    }

    /** What it has learned, for a checkpoint. It is restored by writing into this array. */
    default double[] memory() {
        return new double[0];
    }
}
