package dev.longshot.sampling.auto;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.TailResult;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What an {@link Estimator} found, and how. */
public final class Answer {
    private final TailResult result;
    private final List<String> choices;
    private final List<String> warnings;
    private final long steps;

    Answer(TailResult result, List<String> choices, List<String> warnings, long steps) {
        this.result = result;
        this.choices = List.copyOf(choices);
        this.warnings =
                Stream.concat(result.warnings().stream(), warnings.stream()).toList();
        this.steps = steps;
    }

    /** One estimate for each threshold, in the event's order. Act on one only if it is {@link Estimate#reliable}. */
    public List<Estimate> estimates() {
        return result.estimates();
    }

    /** The method that gave them, as {@code estimator.type} spells it. */
    public String method() {
        return result.method();
    }

    /** Each setting that was chosen, with its value and the reason, as a sentence. */
    public List<String> choices() {
        return choices;
    }

    /** What else should be known before acting on the estimates. Their own doubts are not repeated here. */
    public List<String> warnings() {
        return warnings;
    }

    /** The particle-steps behind the estimates. */
    public long estimatorSteps() {
        return result.summary().steps();
    }

    /** All other particle-steps: the pilot, the tuning and the checks. */
    public long setupSteps() {
        return steps - estimatorSteps();
    }

    /** Each estimate on a line, with its interval and its verdict. */
    @Override
    public String toString() {
        return estimates().stream()
                .map(estimate -> Numbers.exact(estimate.threshold()) + ": " + Numbers.exact(estimate.probability())
                        + " (" + Numbers.probability(estimate.lower()) + " to " + Numbers.probability(estimate.upper())
                        + ") by " + method() + ", "
                        + (estimate.reliable() ? "reliable" : "not reliable: " + String.join("; ", estimate.doubts())))
                .collect(Collectors.joining("\n"));
    }
}
