package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Lyapunov;
import dev.longshot.sampling.NoiseCheck;
import java.util.List;
import java.util.Optional;

/**
 * What a method found of a tail.
 *
 * @param method its type, as a configuration spells it
 * @param summary with the estimates as the checks left them
 * @param particles those of each replicate
 * @param warnings what the user must know, beyond the doubts of single estimates
 */
public record TailResult(
        String method,
        Levels levels,
        TailSummary summary,
        int particles,
        Checks checks,
        List<String> warnings,
        Evidence evidence) {
    /**
     * What was run beside the replicates.
     *
     * @param comparison Monte Carlo at the same cost, at the same levels
     * @param doubled the estimates with clones of twice the size
     * @param unselected what learned clones do without selection
     * @param paired what restored clones do to a stationary run
     */
    public record Checks(
            Optional<Histories> pilot,
            Optional<Lyapunov> lyapunov,
            Optional<NoiseCheck> noise,
            Optional<List<Estimate>> comparison,
            Optional<List<Estimate>> doubled,
            Optional<NoiseCheck> unselected,
            Optional<Calibration> calibration,
            Optional<PairedTest> paired) {
        /** A pilot at most. */
        public static Checks of(Optional<Histories> pilot) {
            return of(pilot, Optional.empty());
        }

        /** A pilot and a paired test at most. */
        public static Checks of(Optional<Histories> pilot, Optional<PairedTest> paired) {
            return new Checks(
                    pilot,
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    paired);
        }
    }

    /**
     * What other methods found.
     *
     * @param reason why this method was chosen; empty if it was named
     * @param onePopulation whether the replicates are only groups of one population's families
     */
    public record Evidence(String reason, List<Witness> witnesses, List<Sketch> sketches, boolean onePopulation) {
        public static final Evidence NONE = new Evidence("", List.of(), List.of());

        public Evidence(String reason, List<Witness> witnesses, List<Sketch> sketches) {
            this(reason, witnesses, sketches, false);
        }
    }

    /** The same with other estimates and evidence. */
    public TailResult with(List<Estimate> estimates, Evidence other) {
        return new TailResult(
                method,
                levels,
                summary.with(estimates.stream().map(Bounds::honest).toList()),
                particles,
                checks,
                warnings,
                other);
    }

    /** The estimates at the user's thresholds. */
    public List<Estimate> estimates() {
        return summary.estimates().subList(0, levels.thresholds());
    }
}
