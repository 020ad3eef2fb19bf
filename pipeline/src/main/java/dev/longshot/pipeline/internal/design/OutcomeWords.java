package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.RunTable;
import dev.longshot.sampling.internal.reliability.Question;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Reads a column that says only in words how each run ended. A word that is not listed here means that the run failed, or is pending. */
final class OutcomeWords implements RunTable.Coding {
    private static final Pattern TRUE = Pattern.compile("(?i)true|yes|y|t");
    private static final Pattern FALSE = Pattern.compile("(?i)false|no|n|f");
    private static final Pattern ENDED = Pattern.compile(
            "(?i)ok(ay)?|pass(ed)?|success(ful)?|succeeded|good|fine|done|ran|finished|completed?|converged|stable|safe|survived|intact|(no|not|did not)[ _-]?(crash|fail)(ed|ure)?");

    private final OptionalDouble harmless;
    private final Set<String> read = new TreeSet<>();

    /** @param question present if a run that ended has an output on the safe side of its thresholds */
    OutcomeWords(Optional<Question> question) {
        harmless = question.stream()
                .mapToDouble(own -> own.side().sign()
                        * own.thresholds().stream()
                                .mapToDouble(
                                        threshold -> own.side().sign() * threshold - Math.max(1, Math.abs(threshold)))
                                .min()
                                .orElse(0))
                .findFirst();
    }

    @Override
    public OptionalDouble code(String cell) {
        boolean logical = TRUE.matcher(cell).matches() || FALSE.matcher(cell).matches();
        OptionalDouble code = logical
                ? OptionalDouble.of(TRUE.matcher(cell).matches() ? 1 : 0)
                : ENDED.matcher(cell).matches() ? harmless : OptionalDouble.empty();
        code.ifPresent(value -> read.add(
                "'" + cell.toLowerCase(Locale.ROOT) + "' is " + (logical ? (int) value : "a run that did not fail")));
        return code;
    }

    @Override
    public String expected() {
        return "a word such as ok, true or false";
    }

    /** How the words were taken. */
    String account() {
        return read.isEmpty() ? "nor " + expected() : "so " + String.join(", and ", read);
    }
}
