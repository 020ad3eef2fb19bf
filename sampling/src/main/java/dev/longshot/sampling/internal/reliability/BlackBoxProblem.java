package dev.longshot.sampling.internal.reliability;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.draws.ImportanceSampling;
import dev.longshot.sampling.internal.draws.Mixture;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Proposal;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A reliability problem: an output as a function of random inputs. Plain runs would tell little of it, so its pilot is a climb of subset
 * simulation. That also finds the levels for the probabilities that are asked for, and the starts of the search for design points.
 */
public final class BlackBoxProblem extends PosedProblem {
    /** The runs that a function is given at once, unless it can make more side by side. */
    public static final int BATCH = 64;

    private static final int TRIAL_REPLICATES = 10;

    private final LimitState function;
    private final PerformanceFunction system;
    private final Object fingerprint;
    private final Question question;
    private Optional<Supplier<Stages.Stored<SubsetPilot>>> climb = Optional.empty();
    private Supplier<DesignPoint[][]> points = () -> new DesignPoint[0][];

    /**
     * Plans nothing yet.
     *
     * @param batch the runs that the function is best given at once
     * @param fingerprint all that decides the function's values, and the seed
     */
    public BlackBoxProblem(
            Estimation job, Request request, LimitState function, int batch, Object fingerprint, Question question) {
        super(ProblemKind.BLACK_BOX, job, request);
        this.function = function;
        this.fingerprint = fingerprint;
        this.question = question;
        system = PerformanceFunction.of(function, question.side(), batch);
    }

    /** The outcome, with the ways in which each threshold is reached. The inputs' shares are those of the longest run that measured them. */
    public BlackBoxResult result(Outcome outcome) {
        Optional<SubsetRun> shares = Stream.concat(
                        Stream.of(outcome.summary()),
                        outcome.trials().stream().flatMap(trial -> trial.found().stream()))
                .filter(SubsetRun.class::isInstance)
                .map(SubsetRun.class::cast)
                .findFirst();
        DesignPoint[][] found = points.get();
        List<FailureModes> modes = new ArrayList<>();
        for (int level = 0; level < event().thresholds().size(); level++) {
            double[] squares = shares.isPresent() ? shares.get().squares(level) : new double[0];
            modes.add(new FailureModes(level < found.length ? List.of(found[level]) : List.of(), squares));
        }
        return new BlackBoxResult(outcome.tail(), climb().value().guesses(), List.copyOf(modes), examples());
    }

    @Override
    public void planPilot(boolean trials) {
        int runs = (int) policy().levels();
        Stage.Work<SubsetPilot> work = (seed, workers) -> SubsetPilot.of(system, question, runs, seed, workers);
        Function<StageHandle, Stages.Stored<SubsetPilot>> action =
                stage -> stage(stage, SubsetPilot.class, "", runs, work).result();
        climb = Optional.of(job().stage("levels", Cost.of(runs), "the levels of subset simulation", action));
    }

    /** A mixture's centres are further starts, on routes that the climb may have missed. */
    @Override
    public void planAnalysis(Supplier<List<Sampler>> tried) {
        int runs = (int) policy().designPoints();
        points = job().stage("design-points", Cost.of(runs), "FORM and SORM, with at most these runs", stage -> {
            Optional<Sampler> mixed = tried.get().stream()
                    .filter(sampler -> sampler.proposal().orElse(null) instanceof Mixture)
                    .findFirst();
            Optional<Mixture> routes = mixed.flatMap(Sampler::proposal).map(Mixture.class::cast);
            Object inputs = List.of(climb().hash(), mixed.map(Sampler::inputs).orElse(""));
            Stage.Work<DesignPoint[][]> work = (seed, workers) ->
                    DesignPointSearch.of(system, question, climb().value(), routes, runs, seed, workers);
            return stage(stage, DesignPoint[][].class, inputs, runs, work)
                    .result()
                    .value();
        });
    }

    @Override
    public List<Object> identity() {
        return List.of(fingerprint, question);
    }

    @Override
    public Event event() {
        List<Double> thresholds = question.with(climb().value().guesses());
        if (thresholds.isEmpty()) {
            throw new IllegalStateException("every run near the wanted probabilities failed, so they have no levels");
        }
        return new Event(question.side(), thresholds);
    }

    @Override
    public Levels levels() {
        return Levels.bare(event());
    }

    @Override
    public Optional<Histories> plainRuns() {
        return Optional.empty();
    }

    @Override
    public Optional<PerformanceFunction> performance() {
        return Optional.of(system);
    }

    @Override
    public double[][][] examples() {
        return climb().value().samples();
    }

    @Override
    public boolean searchable() {
        return policy().affordsSearch(system.dimension());
    }

    @Override
    public boolean chaotic() {
        return false;
    }

    /** It is subset simulation without a level. */
    @Override
    public Sampler monteCarlo() {
        SubsetSimulation.Ladder none = new SubsetSimulation.Ladder(new double[0], new double[0], 0);
        SubsetSimulation plain =
                new SubsetSimulation(system, none, job().stages().hash(identity()));
        return new BlackBoxSubset(this, MONTE_CARLO, plain, Optional.empty(), false);
    }

    @Override
    public Sampler importanceSampler(String method, Object inputs, Proposal proposal) {
        return new ImportanceSampling(method, inputs, system, proposal) {
            @Override
            public Stage<TailSummary> shortRun(StageHandle stage, Event thresholds, double runs) {
                int particles = Math.max(2, (int) runs / TRIAL_REPLICATES);
                Stage.Work<TailSummary> work = (seed, workers) -> TailSummary.of(
                        run(thresholds, particles, TRIAL_REPLICATES, seed, workers), Levels.bare(thresholds));
                return BlackBoxProblem.this.stage(stage, TailSummary.class, inputs, particles * TRIAL_REPLICATES, work);
            }
        };
    }

    LimitState function() {
        return function;
    }

    /** Subset simulation on the pilot's levels. */
    SubsetSimulation subset() {
        return new SubsetSimulation(system, climb().value().ladder(), climb().hash());
    }

    /** A stage of this many runs, whose hash covers the function and the question. */
    <T> Stage<T> stage(StageHandle stage, Class<T> type, Object inputs, int runs, Stage.Work<T> work) {
        return stage.of(type, List.of(fingerprint, question, inputs, runs), work);
    }

    private Stages.Stored<SubsetPilot> climb() {
        return climb.orElseThrow().get();
    }
}
