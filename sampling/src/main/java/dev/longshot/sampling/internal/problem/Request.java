package dev.longshot.sampling.internal.problem;

import dev.longshot.sampling.internal.plan.Effort;
import java.util.Optional;

/**
 * How a problem is to be answered.
 *
 * @param method its type, as a configuration spells it; none to have it chosen
 * @param checked false if nothing is to be run but what the named method needs for its answer
 */
public record Request(Effort effort, Optional<String> method, boolean checked) {
    /** The type that leaves the choice to Longshot. */
    public static final String AUTO = "auto";

    public Request(Effort effort, Optional<String> method) {
        this(effort, method, true);
    }

    public static Request of(Effort effort, String type) {
        return new Request(effort, Optional.of(type).filter(name -> !name.equals(AUTO)));
    }

    public boolean names(String type) {
        return method.equals(Optional.of(type));
    }
}
