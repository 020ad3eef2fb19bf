package dev.longshot.pipeline.internal.report;

import java.util.ArrayList;
import java.util.List;

/**
 * What a run found, for someone who reads nothing else.
 *
 * @param answer one sentence
 * @param advice whether to use the numbers, and what to do next
 * @param concerns the doubts, one for each kind
 * @param notes the warnings that are no estimate's doubts
 * @param cost what the run took, in a sentence or two
 */
public record Finding(
        String answer, Verdict verdict, String advice, List<Concern> concerns, List<String> notes, String cost) {
    /** The warnings that a terminal shows. */
    private static final int SHOWN = 5;

    /** Each has a sign and words of its own, so that it needs no colour. */
    public enum Verdict {
        RELIABLE("✓", "Reliable"),
        PARTLY("!", "Partly reliable"),
        DOUBTED("✗", "Not reliable"),
        UNFINISHED("…", "Not finished"),
        /** For a result that has no test to pass. */
        UNJUDGED("–", "No verdict");

        final String sign;
        final String words;

        Verdict(String sign, String words) {
            this.sign = sign;
            this.words = words;
        }

        /** Of some results, of which this many passed their checks. */
        public static Verdict of(long passed, int results) {
            return passed == results ? RELIABLE : passed == 0 ? DOUBTED : PARTLY;
        }
    }

    /**
     * One kind of doubt.
     *
     * @param where the estimates that have it
     * @param doubt its sentence for the first of them, which ends with the next step
     */
    public record Concern(String where, String doubt, String code) {
        String line() {
            return where + ": " + doubt + " [" + code + "]";
        }
    }

    /** The verdict, and what to do next. */
    public String guidance() {
        return verdict.words + ". " + advice;
    }

    /** A few lines for a terminal. The notes come first, since the table does not show that there are any. */
    List<String> warnings() {
        List<String> all = new ArrayList<>(notes);
        concerns.forEach(concern -> all.add(concern.line()));
        if (all.size() > SHOWN) {
            all.set(SHOWN - 1, "the report has " + (all.size() - SHOWN + 1) + " more warnings");
        }
        return all.stream().limit(SHOWN).toList();
    }
}
