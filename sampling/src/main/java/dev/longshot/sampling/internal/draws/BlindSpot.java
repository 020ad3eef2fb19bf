package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.problem.Proposal;
import java.util.List;
import java.util.Optional;

/**
 * The runs that importance sampling hardly ever draws. Subset simulation, which prefers no route, measures their probability.
 *
 * @param trial that of the importance sampler
 * @param budget in trajectories
 */
public record BlindSpot(Trial trial, Proposal proposal, long budget) {
    /** A run that would make up this much of the answer by itself is one that is not drawn. */
    private static final double OUTWEIGHING = 0.05;

    private static final double LARGEST_UNSEEN = 0.1;

    /** That of the first importance sampler that has had its trial, and that no other has replaced. */
    static Optional<BlindSpot> of(Trials trials) {
        for (Trial trial : trials.done()) {
            Optional<Proposal> proposal = trial.sampler().proposal();
            if (proposal.isPresent() && !trials.withdrawn(trial)) {
                return Optional.of(
                        new BlindSpot(trial, proposal.get(), trials.policy().budget()));
            }
        }
        return Optional.empty();
    }

    /** What decides it. */
    public Object inputs() {
        return trial.sampler().inputs();
    }

    /** The importance sampler's check, by what subset simulation found in it for each threshold. Where that is not sound, one lucky family may be all of it, and
     * only the least that it shows counts.
     */
    Measured measured(double[] unseen, List<Estimate> found) {
        double[] least = Vectors.tabulate(
                unseen.length,
                level -> unseen[level] > 0 && level < found.size() && !Verdict.sound(found.get(level))
                        ? unseen[level] * StrictMath.exp(-2 * Verdict.error(found.get(level)))
                        : unseen[level]);
        return new Measured(
                least,
                trial.check().basis(),
                "subset simulation",
                "on routes that the mixture hardly draws",
                SubsetSimulation.TYPE);
    }

    /** Whether a run lies in it, at the index of a threshold that the run reaches. */
    public boolean holds(double[] draws, int level) {
        return proposal.logWeight(proposal.statistics(draws))
                > StrictMath.log(OUTWEIGHING * (double) budget * trial.at(level).probability());
    }

    /**
     * The check of a method that has a blind spot. An interval reaches up by what it cannot see, and is doubted if that is much.
     *
     * @param unseen for each threshold, the probability that was found in the blind spot
     * @param finder who found it, and {@code where}, for a sentence
     * @param remedy the type of a method that sees it
     */
    public record Measured(double[] unseen, Basis basis, String finder, String where, String remedy)
            implements BiasCheck {

        @Override
        public double bias(Estimate estimate, int level) {
            return unseen[level] / estimate.probability();
        }

        @Override
        public Estimate allowFor(Estimate estimate, int level) {
            if (level >= unseen.length || estimate.probability() == 0) {
                return estimate;
            }
            Estimate raised = Verdict.reaching(estimate, estimate.lower(), estimate.upper() + unseen[level]);
            return bias(estimate, level) <= LARGEST_UNSEEN
                    ? raised
                    : raised.doubted(
                            DoubtCode.MISSED_ROUTE,
                            finder + " found a probability of " + Numbers.probability(unseen[level]) + " " + where
                                    + "; use estimator.type: " + remedy + ", or raise the budget");
        }
    }
}
