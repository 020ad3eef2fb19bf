package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;

/** What is known of the error that more replicates of a method would not remove. */
public interface BiasCheck {
    /** For a method that leaves the system as it is, and may have missed a route. */
    BiasCheck NONE = () -> Basis.NEEDS_SECOND_METHOD;

    /** What trust in an estimate rests on. */
    enum Basis {
        /** Plain runs, which nothing can contradict. */
        PLAIN_RUNS,
        /** The check takes the place of a second method, though one may still contradict it. */
        VOUCHED,
        NEEDS_SECOND_METHOD
    }

    Basis basis();

    /**
     * The bias that may be in an estimate, as a standard error of its logarithm.
     *
     * @param level the index of its threshold
     */
    default double bias(Estimate estimate, int level) {
        return 0;
    }

    /**
     * An estimate whose interval allows for that bias, and which is doubted if it is large.
     *
     * @param level the index of its level, which may lie beyond the thresholds
     */
    default Estimate allowFor(Estimate estimate, int level) {
        return estimate;
    }

    /** This with the allowance of another. Its basis stays. */
    default BiasCheck and(BiasCheck other) {
        BiasCheck own = this;
        return new BiasCheck() {
            @Override
            public Basis basis() {
                return own.basis();
            }

            @Override
            public double bias(Estimate estimate, int level) {
                return StrictMath.hypot(own.bias(estimate, level), other.bias(estimate, level));
            }

            @Override
            public Estimate allowFor(Estimate estimate, int level) {
                return other.allowFor(own.allowFor(estimate, level), level);
            }
        };
    }
}
