package dev.longshot.sampling.internal.doubt;

import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The kinds of doubt. Stored results hold a doubt as its sentence alone, so each kind is known by phrases of its sentences. A code
 * is a contract, and a phrase stays for as long as a stored result may have it.
 */
public enum Doubt {
    NOT_REACHED("not reached by any", "never crosses the threshold"),
    TOO_SMALL("too small for a number"),
    FEW_HITS("reached by only"),
    FEW_ANCESTORS("ancestors carry the estimate", "independent runs carry the estimate", "few independent samples"),
    HEAVY_TAILS("replicates carry the estimate", "a few weights dominate", "a few long visits dominate"),
    SLOW_MIXING("to forget one"),
    BLOW_UPS("runs blew up"),
    NOT_STATIONARY("still changes with time"),
    CUT_SHORT("replicates were given up"),
    NO_RETURN_TIME("it has no return time"),
    NO_INSTANTON("did not converge"),
    SOFT_INSTANTON("spread far from the instanton"),
    MISSED_ROUTE(
            "misses a route",
            "another way to this value",
            "separate ways to the event",
            "that the mixture hardly draws"),
    PILOT_DISAGREES("disagrees with the pilot"),
    MONTE_CARLO_DISAGREES("it disagrees with"),
    UNCONFIRMED("no second method confirmed"),
    CLONE_BIAS(
            "clones of twice the size gave",
            "clones of three times the size gave",
            "the noise check shows",
            "calibrated clones still gave",
            "move the tail away",
            "the paired test",
            "is biased by its clones"),
    CLONES_UNCHECKED(
            "bias could not be checked",
            "uncalibrated GAN clones",
            "every particle is perturbed",
            "before the clones' bias was checked"),
    FEW_RUNS("too few to test the surrogate"),
    EXTRAPOLATED(
            "the surrogate extrapolates",
            "where no run tests the surrogate",
            "the surrogate's word",
            "outside the levels that were measured"),
    WIDE_INTERVAL("spans more than a factor of 3"),
    POOR_FIT("misses runs that are left out", "finer detail than the surrogate resolves"),
    TIES("flat or comes in steps"),
    FEW_MEASUREMENTS("most extreme measurements"),
    SCATTER("outputs scatter about the surrogate"),
    STILL_MOVING("the answer is still moving"),
    FAILED_RUNS("of the failed runs lie where", "lies among the failed runs", "the failed runs have no sharp edge"),
    /** One that a program added itself. */
    OTHER;

    /** For a surrogate that takes for noise what cannot be noise. */
    public static final String UNRESOLVED_DETAIL =
            "near the threshold the output has finer detail than the surrogate resolves; add runs, or an estimator";

    private final Pattern phrases;

    Doubt(String... phrases) {
        this.phrases =
                Pattern.compile(Arrays.stream(phrases).map(Pattern::quote).collect(Collectors.joining("|")));
    }

    /** The first kind that has a phrase of this sentence. */
    public static Doubt of(String sentence) {
        return Arrays.stream(values())
                .filter(kind -> kind.phrases.matcher(sentence).find())
                .findFirst()
                .orElse(OTHER);
    }

    /** What a doubt's sentence ends with. A few have no mend of their own, and point to the manual. */
    public static String nextStep(String sentence) {
        int last = sentence.lastIndexOf("; ");
        return last < 0
                ? "look up '" + of(sentence).code() + "' in the manual's page on doubts"
                : sentence.substring(last + 2);
    }

    public String code() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
