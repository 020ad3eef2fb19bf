package dev.longshot.sampling.internal.direct;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.Optional;
import java.util.function.Supplier;

/** Plain Monte Carlo by name. It needs no trial, since the selector knows its error from the probability alone. */
public final class MonteCarloCandidate extends Candidate {
    public MonteCarloCandidate() {
        super(PosedProblem.MONTE_CARLO, Particles.PLAIN, ProblemKind.values());
    }

    /** At the horizon it needs no pilot either. */
    @Override
    public Optional<Supplier<TailResult>> planAlone(PosedProblem problem) {
        return Optional.of(problem)
                .filter(posed -> posed.kind() == ProblemKind.HORIZON)
                .map(posed -> MonteCarloSampler.plan(
                        posed.job(), posed.request().effort().budget()));
    }
}
