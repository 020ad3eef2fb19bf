package dev.longshot.sampling.internal.horizon;

import dev.longshot.dynamics.internal.replay.Replays;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.direct.MonteCarloSampler;
import dev.longshot.sampling.internal.draws.ImportanceSampling;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Lazy;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Proposal;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.problem.Sampler;
import dev.longshot.sampling.internal.scores.Committor;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** A system, and thresholds for its observable at the horizon. */
public final class HorizonProblem extends PosedProblem {
    private final Pilot pilot;
    private final Supplier<Optional<PerformanceFunction>> performance;

    public HorizonProblem(Estimation job, Request request) {
        this(
                job,
                request,
                new Pilot(
                        job,
                        new BudgetPolicy(ProblemKind.HORIZON, request.effort().trajectories())
                                .pilot(job.simulator().stochastic())));
    }

    /** With a pilot that another plan has, and may not need. */
    HorizonProblem(Estimation job, Request request, Pilot pilot) {
        super(ProblemKind.HORIZON, job, request);
        this.pilot = pilot;
        Event.Side side = job.asked().map(Event::side).orElse(Event.Side.UPPER);
        performance = Lazy.of(() -> Replays.of(job.simulator())
                .map(draws -> PerformanceFunction.of(draws, side, job.simulator(), job.steps())));
    }

    public Pilot pilot() {
        return pilot;
    }

    @Override
    public void planPilot(boolean trials) {
        pilot.need();
        if (trials && job().deterministicArrays()) {
            pilot.needEnsemble();
        }
    }

    @Override
    public void planWithoutPilot() {}

    @Override
    public List<Object> identity() {
        return List.of(job().fingerprint(), job().seed());
    }

    @Override
    public Event event() {
        return job().event();
    }

    @Override
    public Levels levels() {
        return pilot.levels();
    }

    @Override
    public Optional<Histories> plainRuns() {
        return pilot.ifRun();
    }

    @Override
    public Optional<PerformanceFunction> performance() {
        return performance.get();
    }

    @Override
    public boolean chaotic() {
        return job().deterministicArrays() && pilot.ensemble().value().chaotic();
    }

    /** Whether it is chaotic, and small clones are forgotten before they reach the observable. */
    public boolean forgetsClones() {
        return job().deterministicArrays() && pilot.ensemble().value().forgetsClones();
    }

    /** Whether it is noisy, and has a state that a score can be learned from. */
    boolean learnable() {
        return job().simulator().stochastic()
                && !job().opaque()
                && job().simulator().dimension() <= Committor.MOST_VARIABLES;
    }

    @Override
    public Sampler monteCarlo() {
        return new MonteCarloSampler(job());
    }

    @Override
    public Sampler importanceSampler(String method, Object inputs, Proposal proposal) {
        return new ImportanceSampling(method, inputs, performance().orElseThrow(), proposal);
    }
}
