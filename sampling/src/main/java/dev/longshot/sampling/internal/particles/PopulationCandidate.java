package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.problem.ProblemKind;

/** One population that tunes itself. It has no trial: it answers by its own plan when it is named, or when the budget is small. */
public final class PopulationCandidate extends Candidate {
    public static final String TYPE = "population";

    public PopulationCandidate() {
        super(TYPE, new Particles(ParticleSystem.GROUPS, 1), ProblemKind.PATH);
    }
}
