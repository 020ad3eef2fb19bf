package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.formula;
import static dev.longshot.benchmarks.problems.Numbers.rounded;

/** A monotone function of the observable. Each is scaled to bend over the range from common values to the threshold. */
public enum MonotoneMap {
    /** An exponential, capped far beyond that range so that it cannot overflow. */
    EXP,
    /** A cube, which is flat at the median. */
    CUBE,
    /** A large offset, and a factor of 1e12. */
    HUGE,
    /** A large offset, and a factor of 1e-12. */
    TINY,
    /** An arctangent. */
    ATAN,
    /** A hyperbolic tangent, which is at most 0.995 in that range. */
    TANH,
    /** A falling exponential, capped likewise, which mirrors the tail. */
    DECAY;

    boolean increasing() {
        return this != DECAY;
    }

    /**
     * The formula of the new observable.
     *
     * @param reach how far from the median the threshold and the common values lie
     */
    String of(String observable, double median, double reach) {
        String centred = formula("((%s) - %s)", observable, rounded(median, 6));
        return switch (this) {
            case EXP -> formula("exp(min(%s/%s, 50))", centred, rounded(reach / 6, 2));
            case CUBE -> formula("(%s/%s)^3", centred, rounded(reach / 4, 2));
            case HUGE -> formula("1e12*((%s) + %s)", observable, rounded(100 * reach, 1));
            case TINY -> formula("1e-12*((%s) - %s)", observable, rounded(100 * reach, 1));
            case ATAN -> formula("atan(%s/%s)", centred, rounded(reach / 10, 2));
            case TANH -> formula("tanh(%s/%s)", centred, rounded(reach / 2.8, 2));
            case DECAY -> formula("exp(min(-%s/%s, 50))", centred, rounded(reach / 6, 2));
        };
    }
}
