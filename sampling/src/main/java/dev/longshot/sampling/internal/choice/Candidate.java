package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** A method before its tuning. Several may share a type, where one method takes another form for another kind of problem. */
public abstract class Candidate {
    private final String type;
    private final Particles particles;
    private final Set<ProblemKind> kinds;

    /**
     * What a replicate is made of.
     *
     * @param fewest the particles that it must have
     * @param mostRuns what one of them can cost. A ladder has a level for each factor of rarity that a number can hold
     */
    public record Particles(int fewest, double mostRuns) {
        public static final Particles PLAIN = new Particles(1, 1);
        public static final Particles WEIGHTED = new Particles(2, 1);
        public static final Particles ON_A_LADDER = new Particles(2, 1_000);
    }

    /** @param type its name, as {@code estimator.type} spells it */
    protected Candidate(String type, Particles particles, ProblemKind... kinds) {
        this.type = type;
        this.particles = particles;
        this.kinds = Set.of(kinds);
    }

    public final String type() {
        return type;
    }

    public final Particles particles() {
        return particles;
    }

    public final Set<ProblemKind> kinds() {
        return kinds;
    }

    /** Why it cannot serve a problem of one of its kinds, as a clause; nothing if it can. It is asked before anything is run. */
    public Optional<String> lack(PosedProblem problem) {
        return Optional.empty();
    }

    public final boolean serves(PosedProblem problem) {
        return kinds.contains(problem.kind()) && lack(problem).isEmpty();
    }

    /**
     * Adds its tuning and its trials to the plan, under the conditions that make them worth their cost. If it is named, it must leave a
     * trial whatever the pilot shows.
     */
    public void planTrials(Trials trials) {}

    /** Whether the method of this type cannot do without its trials, which then run even where the checks are off. */
    public boolean tunes(String named) {
        return type.equals(named);
    }

    /** Whether its own tuning or answer needs plain runs, and not only its checks. */
    public boolean needsPilot(PosedProblem problem) {
        return true;
    }

    /** For when it is named: its whole plan, if it has one of its own in place of the selector's. */
    public Optional<Supplier<TailResult>> planAlone(PosedProblem problem) {
        return Optional.empty();
    }
}
