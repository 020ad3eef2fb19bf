package dev.longshot.sampling.internal.reliability;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.draws.BlindSpot;
import dev.longshot.sampling.internal.draws.SubsetSampler;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.problem.PosedProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Subset simulation of a black box, whose runs also measure each input's share in the event. */
final class BlackBoxSubset extends SubsetSampler {
    /** The errors of a small population multiply from level to level, so there are 20 larger ones in place of the usual 50. */
    private static final double LARGER = 2.5;

    /** And 10 in a short run. */
    private static final double LARGER_IN_TRIAL = 5;

    private final BlackBoxProblem problem;
    private final String method;
    private final boolean searched;

    /** @param searched whether searches by gradients and for causes have looked for routes that it could miss */
    BlackBoxSubset(
            BlackBoxProblem problem,
            String method,
            SubsetSimulation subset,
            Optional<BlindSpot> blind,
            boolean searched) {
        super(subset, blind, problem.policy().budget());
        this.problem = problem;
        this.method = method;
        this.searched = searched;
    }

    @Override
    public String method() {
        return method;
    }

    /** A common event needs no search for other routes. */
    @Override
    public BiasCheck biasCheck() {
        BiasCheck.Basis basis = plain()
                ? BiasCheck.Basis.PLAIN_RUNS
                : searched || subset.ladder().levels().length == 0
                        ? BiasCheck.Basis.VOUCHED
                        : BiasCheck.Basis.NEEDS_SECOND_METHOD;
        return () -> basis;
    }

    @Override
    public int particles(double runs) {
        return subset.particles(LARGER * runs);
    }

    @Override
    public Stage<SubsetRun> shortRun(StageHandle stage, Event thresholds, double runs) {
        int particles = subset.particles(LARGER_IN_TRIAL * runs);
        int replicates = (int) Math.max(1, runs / perParticle() / particles);
        SubsetSimulation.Observer observer = SubsetRun.observer(problem.function(), this::unseen);
        Stage.Work<SubsetRun> work = (seed, workers) ->
                SubsetRun.of(thresholds, subset.run(thresholds, particles, replicates, observer, seed, workers));
        Object inputs = List.of(inputs(), blind.map(BlindSpot::inputs).orElse(""));
        return problem.stage(stage, SubsetRun.class, inputs, (int) runs, work);
    }

    @Override
    public Stage<SubsetRun> stage(StageHandle stage, Levels levels, int particles, int replicates) {
        return stage(stage, levels, particles, replicates, SubsetRun.class, (seed, workers) -> {
            SubsetSimulation.Observer observer = SubsetRun.observer(problem.function(), (draws, level) -> 0);
            Stage.Done<SubsetRun> done = SubsetRun.of(
                    levels.all(), subset.run(levels.all(), particles, replicates, observer, seed, workers));
            return plain()
                    ? new Stage.Done<>(binomial(done.value(), (long) particles * replicates), done.steps())
                    : done;
        });
    }

    private boolean plain() {
        return method.equals(PosedProblem.MONTE_CARLO);
    }

    /** Independent runs have an exact interval. Of their other doubts, only those about failed runs remain. */
    private static SubsetRun binomial(SubsetRun found, long runs) {
        List<Estimate> estimates = new ArrayList<>();
        for (Estimate own : found.estimates()) {
            Estimate exact = Estimate.ofHits(own.threshold(), Math.round(own.probability() * (double) runs), runs);
            for (Doubt doubt : Doubts.of(own.doubts())) {
                if (doubt.code().equals(DoubtCode.BLOW_UPS.code())) {
                    exact = exact.doubted(DoubtCode.BLOW_UPS, doubt.sentence());
                }
            }
            estimates.add(own.probability() == 0 && own.doubtCodes().contains(DoubtCode.BLOW_UPS.code()) ? own : exact);
        }
        return new SubsetRun(found.summary().with(List.copyOf(estimates)), found.sums());
    }
}
