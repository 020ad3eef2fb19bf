package dev.longshot.sampling.internal.doubt;

import java.util.List;

/** Reads the doubts that releases stored as sentences alone. The list is closed: a doubt of today carries its code with it. */
final class ReleasedDoubts {
    /** Each code, and then the phrases that it was known by. The first that matches counts. */
    private static final List<List<String>> PHRASES = List.of(
            List.of("not-reached", "not reached by any", "never crosses the threshold"),
            List.of("too-small", "too small for a number"),
            List.of("few-hits", "reached by only"),
            List.of(
                    "few-ancestors",
                    "ancestors carry the estimate",
                    "independent runs carry the estimate",
                    "few independent samples"),
            List.of(
                    "heavy-tails",
                    "replicates carry the estimate",
                    "a few weights dominate",
                    "a few long visits dominate"),
            List.of("slow-mixing", "to forget one"),
            List.of("blow-ups", "runs blew up"),
            List.of("not-stationary", "still changes with time"),
            List.of("cut-short", "replicates were given up"),
            List.of("no-return-time", "it has no return time"),
            List.of("no-instanton", "did not converge"),
            List.of("soft-instanton", "spread far from the instanton"),
            List.of(
                    "missed-route",
                    "misses a route",
                    "another way to this value",
                    "separate ways to the event",
                    "that the mixture hardly draws"),
            List.of("pilot-disagrees", "disagrees with the pilot"),
            List.of("monte-carlo-disagrees", "it disagrees with"),
            List.of("unconfirmed", "no second method confirmed"),
            List.of(
                    "clone-bias",
                    "clones of twice the size gave",
                    "clones of three times the size gave",
                    "the noise check shows",
                    "calibrated clones still gave",
                    "move the tail away",
                    "the paired test",
                    "is biased by its clones"),
            List.of(
                    "clones-unchecked",
                    "bias could not be checked",
                    "uncalibrated GAN clones",
                    "every particle is perturbed",
                    "before the clones' bias was checked"),
            List.of("few-runs", "too few to test the surrogate"),
            List.of(
                    "extrapolated",
                    "the surrogate extrapolates",
                    "where no run tests the surrogate",
                    "the surrogate's word",
                    "outside the levels that were measured"),
            List.of("wide-interval", "spans more than a factor of 3"),
            List.of("poor-fit", "misses runs that are left out", "finer detail than the surrogate resolves"),
            List.of("ties", "flat or comes in steps"),
            List.of("few-measurements", "most extreme measurements"),
            List.of("scatter", "outputs scatter about the surrogate"),
            List.of("still-moving", "the answer is still moving"),
            List.of(
                    "failed-runs",
                    "of the failed runs lie where",
                    "lies among the failed runs",
                    "the failed runs have no sharp edge"));

    private ReleasedDoubts() {}

    static Doubt read(String sentence) {
        for (List<String> row : PHRASES) {
            if (row.stream().skip(1).anyMatch(sentence::contains)) {
                return new Doubt(row.get(0), sentence);
            }
        }
        return new Doubt("other", sentence);
    }
}
