package dev.longshot.sampling.internal.doubt;

/**
 * One reason not to trust an estimate.
 *
 * @param code the stable word that the manual lists it under
 * @param sentence what was found and then, after a semicolon, what to do
 */
public record Doubt(String code, String sentence) {
    /** For a surrogate that takes for noise what cannot be noise. */
    public static final Doubt UNRESOLVED_DETAIL = new Doubt(
            "poor-fit",
            "near the threshold the output has finer detail than the surrogate resolves; add runs, or an estimator");

    private static final String BEFORE_NEXT_STEP = "; ";

    /** What its sentence ends with. One that a program added may have no remedy, and points to the manual. */
    public String nextStep() {
        int last = sentence.lastIndexOf(BEFORE_NEXT_STEP);
        return last < 0
                ? "look up '" + code + "' in the manual's page on doubts"
                : sentence.substring(last + BEFORE_NEXT_STEP.length());
    }

    /** The same finding with another remedy. */
    public Doubt withNextStep(String step) {
        return new Doubt(code, sentence.split(BEFORE_NEXT_STEP, 2)[0] + BEFORE_NEXT_STEP + step);
    }
}
