package dev.longshot.sampling.internal.problem;

import dev.longshot.sampling.internal.plan.Effort;
import java.util.Optional;

/**
 * How a problem is to be answered.
 *
 * @param method its type, as a configuration spells it; none to have it chosen
 */
public record Request(Effort effort, Optional<String> method) {
    /** The type that leaves the choice to Longshot. */
    public static final String AUTO = "auto";

    public static Request of(Effort effort, String type) {
        return new Request(effort, Optional.of(type).filter(name -> !name.equals(AUTO)));
    }

    public boolean names(String type) {
        return method.equals(Optional.of(type));
    }
}
