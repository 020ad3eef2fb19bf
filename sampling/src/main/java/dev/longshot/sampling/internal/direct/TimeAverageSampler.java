package dev.longshot.sampling.internal.direct;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.problem.FixedCostSampler;
import dev.longshot.sampling.internal.problem.PosedProblem;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Monte Carlo that averages over the time in which the tail is stationary.
 *
 * @param from the time at which that window begins
 */
record TimeAverageSampler(Estimation job, Histories pilot, double from) implements FixedCostSampler, BiasCheck {
    /** On Kuramoto-Sivashinsky, a far tail that was still filling left the answer this much too low, unseen by the tests for drift. */
    private static final double UNSEEN_DRIFT = 0.05;

    @Override
    public String method() {
        return PosedProblem.MONTE_CARLO;
    }

    @Override
    public String name() {
        return method() + ", averaged over the time from " + Numbers.brief(from) + " to "
                + Numbers.brief(job.horizon());
    }

    @Override
    public Object inputs() {
        return Arrays.stream(steps()).boxed().toList();
    }

    @Override
    public boolean persistent() {
        return true;
    }

    /** Its own errors allow for drift. */
    @Override
    public BiasCheck biasCheck() {
        return this;
    }

    @Override
    public Basis basis() {
        return Basis.VOUCHED;
    }

    @Override
    public double bias(Estimate estimate, int level) {
        return estimate.doubtCodes().contains(DoubtCode.NOT_STATIONARY.code())
                ? Double.POSITIVE_INFINITY
                : UNSEEN_DRIFT;
    }

    @Override
    public int particles(double trajectories) {
        return (int) Math.min(trajectories, Budget.usualParticles(Math.round(trajectories)));
    }

    /** The error comes from the spread between replicates. */
    @Override
    public int trialReplicates() {
        return 25;
    }

    @Override
    public Replicates replicates(
            StageHandle stage, Levels levels, Effort effort, double left, Optional<Sampled> trial) {
        return FixedCostSampler.super.replicates(stage, levels(), effort, left, trial);
    }

    /** Whichever of its own levels are asked for, it looks for drift at them all. */
    @Override
    public Tail run(Event wanted, int particles, int replicates, Seed seed, Workers workers) {
        TimeAverage average = new TimeAverage(job.simulator(), levels().all(), steps(), workers);
        List<List<Visits>> found = average.replicates(particles, replicates, seed);
        List<Visits> total = average.none();
        found.forEach(visits -> Visits.add(total, visits));
        Tail all = new AverageErrors(levels(), total, particles, (long) particles * replicates).of(found, job.steps());
        return new Tail(all.estimates().subList(0, wanted.thresholds().size()), all.replicates(), 0, List.of());
    }

    /** Its type sets its hashes and its random streams apart from those of plain Monte Carlo. */
    @Override
    public Stage<TailSummary> stage(StageHandle stage, Levels levels, int particles, int replicates) {
        String type = TimeAverageCandidate.TYPE;
        List<Object> each =
                List.of(type, job.fingerprint(), job.seed(), job.event(), levels.all(), inputs(), particles);
        Stage.Work<TailSummary> work = (seed, workers) ->
                TailSummary.of(run(levels.all(), particles, replicates, job.seed(type), workers), levels);
        return stage.reporting((double) particles * replicates * job.steps())
                .of(TailSummary.class, List.of(each, replicates), work)
                .growing(each);
    }

    Levels levels() {
        return TimeWindow.levels(job.event(), pilot);
    }

    int[] steps() {
        return TimeWindow.steps(pilot, from, job.simulator().timeStep());
    }
}
