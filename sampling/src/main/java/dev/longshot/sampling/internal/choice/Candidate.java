package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** A method before its tuning. Several may share a type, where one method takes another form for another kind of problem. */
public interface Candidate {
    /** Its name, as {@code estimator.type} spells it. */
    String type();

    default Set<ProblemKind> kinds() {
        return EnumSet.allOf(ProblemKind.class);
    }

    /** Why it cannot serve a problem of one of its kinds, as a clause; nothing if it can. It is asked before anything is run. */
    default Optional<String> lack(PosedProblem problem) {
        return Optional.empty();
    }

    default boolean serves(PosedProblem problem) {
        return kinds().contains(problem.kind()) && lack(problem).isEmpty();
    }

    /** The fewest particles that a replicate of it can have. */
    default int fewestParticles() {
        return 2;
    }

    /** The most runs that one of those can cost. A ladder has a level for each factor of rarity that a number can hold. */
    default double mostPerParticle() {
        return 1_000;
    }

    /**
     * Adds its tuning and its trials to the plan, under the conditions that make them worth their cost. If it is named, it must leave a
     * trial whatever the pilot shows.
     */
    default void planTrials(Trials trials) {}

    /** For when it is named: its whole plan, if it has one of its own in place of the selector's. */
    default Optional<Supplier<TailResult>> planAlone(PosedProblem problem) {
        return Optional.empty();
    }
}
