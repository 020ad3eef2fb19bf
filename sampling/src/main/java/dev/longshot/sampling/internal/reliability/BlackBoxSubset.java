package dev.longshot.sampling.internal.reliability;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.draws.BlindSpot;
import dev.longshot.sampling.internal.draws.SubsetSampler;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.problem.PosedProblem;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Subset simulation of a black box, whose runs also measure each input's share in the event. */
final class BlackBoxSubset extends SubsetSampler {
    /** The errors of a small population multiply from level to level, so there are 20 larger ones in place of the usual 50. */
    private static final double LARGER = 2.5;

    /** And 10 in a short run. */
    private static final double LARGER_IN_TRIAL = 5;

    private final BlackBoxProblem problem;
    private final String method;

    BlackBoxSubset(BlackBoxProblem problem, String method, SubsetSimulation subset, Optional<BlindSpot> blind) {
        super(subset, blind, problem.policy().budget());
        this.problem = problem;
        this.method = method;
    }

    @Override
    public String method() {
        return method;
    }

    /** A search that found no sound route of its own has found none that was missed. A common event needs no search. */
    @Override
    public BiasCheck biasCheck() {
        BiasCheck.Basis basis = plain()
                ? BiasCheck.Basis.PLAIN_RUNS
                : problem.searchable() || subset.ladder().levels().length == 0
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
        return problem.stage(
                stage,
                SubsetRun.class,
                List.of(inputs(), blind.map(BlindSpot::inputs).orElse("")),
                (int) runs,
                (seed, workers) -> SubsetRun.of(
                        subset, problem.function(), thresholds, particles, replicates, this::unseen, seed, workers));
    }

    @Override
    public Stage<SubsetRun> stage(StageHandle stage, Levels levels, int particles, int replicates) {
        return stage(stage, levels, particles, replicates, SubsetRun.class, (seed, workers) -> {
            Stage.Done<SubsetRun> done = SubsetRun.of(
                    subset,
                    problem.function(),
                    levels.all(),
                    particles,
                    replicates,
                    (draws, level) -> 0,
                    seed,
                    workers);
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
        return new SubsetRun(
                found.summary()
                        .with(found.estimates().stream()
                                .map(own -> {
                                    Estimate exact = Estimate.ofHits(
                                            own.threshold(), Math.round(own.probability() * (double) runs), runs);
                                    return exact.withDoubts(new Doubts(Stream.concat(
                                                    Doubts.of(exact.doubts()).stream(),
                                                    Doubts.of(own.doubts()).stream()
                                                            .filter(doubt ->
                                                                    doubt.code().equals(DoubtCode.BLOW_UPS.code())))
                                            .toList()));
                                })
                                .toList()),
                found.sums());
    }
}
