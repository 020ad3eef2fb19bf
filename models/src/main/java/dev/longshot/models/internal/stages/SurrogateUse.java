package dev.longshot.models.internal.stages;

import dev.longshot.models.design.Design;
import dev.longshot.models.design.Inputs;

/** What part a surrogate plays for a black box that has a budget alone. */
public enum SurrogateUse {
    /** A design spends the whole budget, and its surrogate answers. */
    ANSWERS,
    /** It steers the true runs that follow a design. */
    STEERS,
    /** True runs need none, and the selector chooses their method. */
    NONE;

    /** Those that a usual design adds to its initial runs. */
    public static final int ITERATIONS = 80;

    /** A correction needs at least this many runs to be worth more than further runs of the design. */
    private static final int LEAST_CORRECTION = 200;

    /** With more inputs than this, a design of the usual size learns little. */
    private static final int FEW_INPUTS = 20;

    /** From these budgets on, for few inputs and for many, true runs need no surrogate. */
    private static final int AMPLE = 20_000;

    private static final int AMPLE_FOR_MANY = 2_000;

    public static SurrogateUse of(Inputs inputs, long budget) {
        if (inputs.dimension() > Inputs.MAX) {
            return NONE;
        }
        if (budget < Design.usualInitial(inputs) + ITERATIONS + LEAST_CORRECTION) {
            return ANSWERS;
        }
        return budget < (inputs.dimension() <= FEW_INPUTS ? AMPLE : AMPLE_FOR_MANY) ? STEERS : NONE;
    }
}
