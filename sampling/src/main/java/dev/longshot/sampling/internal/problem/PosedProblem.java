package dev.longshot.sampling.internal.problem;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Pilot;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A question as every method sees it, with the job that is to answer it. Making one plans and spends nothing. What depends on the
 * pilot can be asked once the plan has come that far.
 */
public abstract class PosedProblem {
    /** The type of the method that every problem has, and that every other must beat. */
    public static final String MONTE_CARLO = "monte-carlo";

    /** Above this probability no method gains enough to pay for its trial. */
    private static final double COMMON = 0.02;

    private final Estimation job;
    private final Request request;
    private final BudgetPolicy policy;

    protected PosedProblem(ProblemKind kind, Estimation job, Request request) {
        this.job = job;
        this.request = request;
        policy = new BudgetPolicy(
                kind, request.effort().trajectories(), job.stages().inherited());
    }

    public final ProblemKind kind() {
        return policy.kind();
    }

    public final Estimation job() {
        return job;
    }

    public final Request request() {
        return request;
    }

    public final BudgetPolicy policy() {
        return policy;
    }

    /**
     * Adds the first runs, which every method builds on.
     *
     * @param trials whether trials follow, which need to know more of the system
     */
    public abstract void planPilot(boolean trials);

    /** In place of that, for a method that is not checked and needs no plain runs. */
    public void planWithoutPilot() {
        planPilot(false);
    }

    /** Whether its stages are held to what the budget has left, since their costs are not known beforehand. The releases did not. */
    public final boolean capsCosts() {
        return !policy.knowsCosts()
                && request.effort().replicates().isEmpty()
                && !job.stages().inherited();
    }

    /** Adds what follows the trials, and is neither a trial nor the answer. */
    public void planAnalysis(Supplier<List<Sampler>> tried) {}

    /** What the hash of every stage begins with: all that decides the runs and their event, but for its thresholds. */
    public abstract List<Object> identity();

    /** The thresholds that are to be answered. */
    public abstract Event event();

    /** Those, and any further levels that let the pilot check an answer. */
    public abstract Levels levels();

    /** Plain runs, whose final values are what is held against the thresholds; none if the pilot is of another kind. */
    public abstract Optional<Histories> plainRuns();

    /** The mean cost of one of those, in trajectories. */
    public double plainRunCost() {
        return 1;
    }

    /** Whether runs go on until they end, so that one may cost many trajectories. */
    public boolean endless() {
        return false;
    }

    /** Whether a run may end as a miss before the horizon. */
    public boolean endsEarly() {
        return false;
    }

    /** For each threshold, the share of the plain runs that reach it; 0 if there are none. */
    public final double[] shares() {
        return plainRuns()
                .map(runs -> Pilot.shares(runs, event()))
                .orElseGet(() -> new double[event().thresholds().size()]);
    }

    public final boolean rare() {
        return Arrays.stream(shares()).min().orElseThrow() < COMMON;
    }

    /** Whether methods that were not named are worth their trials. */
    public boolean worthTrials() {
        return rare();
    }

    /** A run's outcome as a function of its standard normal draws; nothing if the problem does not offer those. */
    public abstract Optional<PerformanceFunction> performance();

    /** Whether that function's gradients can be had at a bearable cost. */
    public boolean searchable() {
        return performance().filter(PerformanceFunction::searchable).isPresent();
    }

    /** For each of the first thresholds, the draws of some runs that the pilot took to it. There need be none. */
    public double[][][] examples() {
        return new double[0][][];
    }

    /** Whether the event is of a mean over time, to which several bursts can add. */
    public boolean additive() {
        return false;
    }

    /** Whether a run from its draws costs about what any other run does. */
    public boolean replaysCheaply() {
        return true;
    }

    /** Whether a small move of the draws gives another run altogether. */
    public abstract boolean chaotic();

    public abstract Sampler monteCarlo();

    /**
     * Importance sampling of the draws, which the problem must offer.
     *
     * @param inputs what decides its runs: the proposal, and the problem's {@link #identity}
     */
    public abstract Sampler importanceSampler(String method, Object inputs, Proposal proposal);
}
