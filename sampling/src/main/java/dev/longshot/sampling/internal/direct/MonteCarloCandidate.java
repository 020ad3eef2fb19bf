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

    /** Only a pilot tells how many runs a budget buys, where they end long before the horizon. */
    @Override
    public boolean needsPilot(PosedProblem problem) {
        return problem.endsEarly() && problem.request().effort().replicates().isEmpty();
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
