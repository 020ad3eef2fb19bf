package dev.longshot.sampling.internal.horizon;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.draws.MixtureCandidate;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.scores.Committor;
import dev.longshot.sampling.internal.scores.WeightedEnsemble;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** The weighted ensemble, which needs neither draws nor a score. It is tried where the splitter has not been confirmed. */
public final class WeightedEnsembleCandidate extends Candidate {
    public static final String TYPE = "weighted-ensemble";

    /** The largest relative error of a trial that can still confirm another. */
    private static final double TELLING = 0.5;

    /** It explores this many times beyond what the trials so far have found. */
    private static final double BEYOND = 100;

    /** And down to this probability, if they have found nothing. */
    private static final double DEEPEST = 1e-12;

    public WeightedEnsembleCandidate() {
        super(TYPE, Particles.WEIGHTED, ProblemKind.HORIZON);
    }

    @Override
    public Optional<String> lack(PosedProblem problem) {
        return ((HorizonProblem) problem).learnable()
                ? Optional.empty()
                : Optional.of("this needs a noisy system whose states are arrays of up to " + Committor.MOST_VARIABLES
                        + " values");
    }

    @Override
    public boolean needsPilot(PosedProblem problem) {
        return false;
    }

    @Override
    public void planTrials(Trials trials) {
        if (trials.names(TYPE) || trials.policy().affordsTrials()) {
            BooleanSupplier unconfirmed =
                    () -> !confirms(trials, MixtureCandidate.TYPE) && !confirms(trials, SubsetSimulation.TYPE);
            plan(trials, () -> trials.names(TYPE) || (SplittingCandidate.open(trials) && unconfirmed.getAsBoolean()));
        }
    }

    /** Plans a short run, under any condition. */
    static void plan(Trials trials, BooleanSupplier wanted) {
        Estimation job = trials.job();
        trials.runOrEnter(TYPE, "ensemble-trial", trials.policy().splitterTrial(true), () -> {
            int rarest = job.event().thresholds().indexOf(Levels.rarest(job.event()));
            double found = trials.done().stream()
                    .mapToDouble(trial -> trial.at(rarest).probability())
                    .max()
                    .orElse(0);
            if (!wanted.getAsBoolean()) {
                return Optional.empty();
            }
            String inputs = job.stages().hash(job.fingerprint(), job.seed());
            return Optional.of(new WeightedEnsemble(job.simulator(), found > 0 ? found / BEYOND : DEEPEST, inputs));
        });
    }

    /** Whether a method found about what the splitter did, and well enough for that to mean something. */
    private static boolean confirms(Trials trials, String type) {
        Optional<Trial> splitter = trials.of(SplittingPlan.TYPE);
        Optional<Trial> other = trials.of(type);
        return splitter.isPresent()
                && other.isPresent()
                && IntStream.range(0, trials.problem().event().thresholds().size())
                        .allMatch(level -> Verdict.agree(
                                        splitter.get().at(level), other.get().at(level))
                                && !(Verdict.error(other.get().at(level)) > TELLING));
    }
}
