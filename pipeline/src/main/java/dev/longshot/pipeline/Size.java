package dev.longshot.pipeline;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Optional;

/**
 * How much an estimator may do: a number of replicates, or a budget that they take the rest of.
 *
 * @param budget in whole trajectories, everything included; 0 if the replicates are given
 */
record Size(int particles, Optional<Integer> replicates, long budget, Key key) {
    static final int MAX_REPLICATES = 1_000_000;

    private static final int MAX_PARTICLES = 1_000_000_000;
    private static final int USUAL_PARTICLES = 1_000;
    private static final int COSTLY_PARTICLES = 100;
    private static final long SMALLEST_BUDGET = 500;
    private static final long LARGEST_BUDGET = 1_000_000_000_000L;

    /** @param costly whether each particle will be multiplied, by growth and tries or by instantons, so that few are needed */
    static Size read(Section section, int fewestParticles, long defaultBudget, boolean costly) {
        Optional<Integer> replicates = section.optional("replicates", Kind.count(1, MAX_REPLICATES));
        Kind<Integer> particles = Kind.count(fewestParticles, MAX_PARTICLES);
        // One of the two on the command line takes the place of the other in the file.
        boolean replaced = section.overridden("budget") != section.overridden("replicates");
        if (replicates.isPresent() && section.has("budget") && !replaced) {
            throw section.key("budget").error("give a budget or a number of replicates, not both");
        }
        Optional<Long> given = section.optional(
                "budget",
                Kind.WHOLE.where(
                        "a number of trajectories from " + SMALLEST_BUDGET + " to 1e12",
                        n -> n >= SMALLEST_BUDGET && n <= LARGEST_BUDGET));
        if (replicates.isPresent() && !(given.isPresent() && section.overridden("budget"))) {
            section.forget("budget");
            return new Size(
                    section.get("particles", particles, costly ? COSTLY_PARTICLES : USUAL_PARTICLES),
                    replicates,
                    0,
                    section.key("replicates"));
        }
        section.forget("replicates");
        long budget = section.get("budget", Kind.WHOLE, defaultBudget);
        // Both grow with the budget: particles make each replicate less skewed, and replicates make the error surer.
        int chosen = new BigDecimal(3 * Math.sqrt((double) budget))
                .round(new MathContext(2))
                .intValue();
        return new Size(
                costly
                        ? section.get("particles", particles, COSTLY_PARTICLES)
                        : section.chosen("particles", particles, chosen, "three times the root of the budget"),
                Optional.empty(),
                budget,
                section.key("budget"));
    }

    /**
     * The number of replicates.
     *
     * @param spent trajectories that the set-up takes
     * @param runsEach the trajectories that one replicate costs for each of its particles
     */
    int replicatesAfter(double spent, double runsEach) {
        return replicates.orElseGet(() -> {
            double each = particles * runsEach;
            if (budget - spent < each) {
                throw key.error("a budget of " + Numbers.count(budget) + " trajectories is too small: the set-up takes "
                        + Numbers.count((long) Math.ceil(spent)) + " and one replicate " + Numbers.count((long) each)
                        + "; raise it, or lower estimator.pilot or estimator.particles");
            }
            return (int) Math.min(MAX_REPLICATES, Math.floor((budget - spent) / each));
        });
    }

    /** The same, recorded in place of the budget, so that the resolved configuration repeats the run. */
    int resolve(double spent, double runsEach, ResolvedConfig resolved) {
        int count = replicatesAfter(spent, runsEach);
        if (replicates.isPresent()) {
            return count;
        }
        resolved.remove("estimator.budget");
        return resolved.choose(
                "estimator.replicates", count, "what a budget of " + budget + " trajectories leaves after the set-up");
    }
}
