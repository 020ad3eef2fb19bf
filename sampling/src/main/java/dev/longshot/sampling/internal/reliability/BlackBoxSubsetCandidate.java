package dev.longshot.sampling.internal.reliability;

import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.draws.BlindSpot;
import dev.longshot.sampling.internal.draws.SubsetCandidate;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.Optional;
import java.util.function.Function;

/** Subset simulation of a black box. It has its levels from the pilot, and needs a trial only where another method may be better. */
public final class BlackBoxSubsetCandidate extends SubsetCandidate {
    public BlackBoxSubsetCandidate() {
        super(ProblemKind.BLACK_BOX);
    }

    @Override
    public void planTrials(Trials trials) {
        BlackBoxProblem problem = (BlackBoxProblem) trials.problem();
        Function<Optional<BlindSpot>, Optional<Sampler>> sampler = blind -> Optional.of(new BlackBoxSubset(
                problem, type(), problem.subset(), blind, problem.searchable() && trials.causesSought()));
        boolean otherNamed = problem.request().method().isPresent() && !trials.names(type());
        if (!trials.names(type())) {
            planTrial(
                    trials,
                    blind -> sampler.apply(blind)
                            .filter(any -> otherNamed
                                    || blind.filter(rival -> rival.trial().rarest() > 0)
                                            .isPresent()),
                    found -> ((SubsetRun) found).unseen());
        }
        trials.enterUntried(
                type(),
                () -> sampler.apply(Optional.empty())
                        .filter(any -> trials.of(type()).isEmpty()));
    }
}
