package dev.longshot.pipeline.internal.config;

import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Effort;
import java.util.Optional;

/** Reads the keys {@code particles}, {@code replicates} and {@code budget}, which every method has. */
public final class BudgetConfig {
    /** The key that keeps a run on the defaults which it began with. */
    public static final String DEFAULTS = "defaults";

    private static final int MAX_PARTICLES = 1_000_000_000;
    private static final int USUAL_PARTICLES = 1_000;

    /** Where replicates are given, tuning and trials are those of this budget, so that more replicates add to the same run. */
    private static final long SET_UP_MEASURE = 20_000;

    private static final Kind<Long> TRAJECTORIES = Kind.WHOLE.where(
            "a number of trajectories from " + Budget.SMALLEST + " to 1e12",
            n -> n >= Budget.SMALLEST && n <= Budget.LARGEST);

    /** One population's plan says for itself what is too little. */
    public static final Kind<Long> ANY_SIZE =
            Kind.WHOLE.where("a number of trajectories up to 1e12", n -> n >= 1 && n <= Budget.LARGEST);

    private BudgetConfig() {}

    /** Whether a section asks for the defaults of version 0.1.0. */
    public static boolean original(Section section) {
        return section.optional(DEFAULTS, Kind.oneOf("adaptive", "original")).equals(Optional.of("original"));
    }

    /** Whether trials and checks are to be run beside a method that is named. */
    public static boolean checked(Section section) {
        return section.optional("checks", Kind.SWITCH).orElse(true);
    }

    /**
     * The same keys, for a method that sizes its own replicates.
     *
     * @param sized whether particles and replicates may be given
     */
    public static Effort effort(Section section, int fewestParticles, boolean sized) {
        if (!sized) {
            return Effort.of(section.get("budget", ANY_SIZE, Budget.USUAL), section.key("budget"));
        }
        boolean given = section.has("particles");
        Budget budget = read(section, fewestParticles, Budget.USUAL, true);
        if (!given && budget.replicates().isEmpty()) {
            section.forget("particles");
            return Effort.of(budget.trajectories(), budget.key());
        }
        return new Effort(
                Optional.of(budget.particles()),
                budget.replicates(),
                budget.replicates().isPresent() ? SET_UP_MEASURE : budget.trajectories(),
                budget.key());
    }

    /**
     * Reads them for a method whose replicates have a size that is known beforehand.
     *
     * @param costly whether each particle will be multiplied, by growth and tries or by instantons, so that few are needed
     */
    public static Budget read(Section section, int fewestParticles, long defaultBudget, boolean costly) {
        Optional<Integer> replicates = section.optional("replicates", Kind.count(1, Budget.MAX_REPLICATES));
        Kind<Integer> particles = Kind.count(fewestParticles, MAX_PARTICLES);
        // One of the two on the command line takes the place of the other in the file.
        boolean replaced = section.overridden("budget") != section.overridden("replicates");
        if (replicates.isPresent() && section.has("budget") && !replaced) {
            throw section.key("budget").error("give a budget or a number of replicates, not both");
        }
        Optional<Long> given = section.optional("budget", TRAJECTORIES);
        if (replicates.isPresent() && !(given.isPresent() && section.overridden("budget"))) {
            section.forget("budget");
            return new Budget(
                    section.get("particles", particles, costly ? Budget.COSTLY_PARTICLES : USUAL_PARTICLES),
                    replicates,
                    0,
                    section.key("replicates"));
        }
        section.forget("replicates");
        long budget = section.get("budget", Kind.WHOLE, defaultBudget);
        return new Budget(
                costly
                        ? section.get("particles", particles, Budget.COSTLY_PARTICLES)
                        : section.chosen(
                                "particles",
                                particles,
                                Budget.usualParticles(budget),
                                "three times the root of the budget"),
                Optional.empty(),
                budget,
                section.key("budget"));
    }
}
