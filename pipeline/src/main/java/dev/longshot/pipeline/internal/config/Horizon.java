package dev.longshot.pipeline.internal.config;

import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import java.util.Optional;

/**
 * Where a section like {@code system} gets its horizon.
 *
 * @param emulated for an emulator, the horizon of its system
 */
record Horizon(Optional<Double> emulated) {
    /** From the section's own key. */
    static final Horizon OWN = new Horizon(Optional.empty());

    private static final double ROUNDING = 1e-9;

    double read(Section section, double usual) {
        return emulated.orElseGet(() -> section.get("horizon", Kind.POSITIVE, usual));
    }

    /** An emulator's horizon is rounded up to a whole number of its steps. */
    double fitted(double horizon, double dt) {
        return emulated.isEmpty() ? horizon : Math.ceil(horizon / dt * (1 - ROUNDING)) * dt;
    }
}
