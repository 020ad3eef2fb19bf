package dev.longshot.pipeline.internal.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.Analysis;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Observations;
import dev.longshot.models.design.Runs;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.reliability.BlackBoxProblem;
import dev.longshot.sampling.internal.reliability.BlackBoxResult;
import dev.longshot.sampling.internal.reliability.LimitState;
import dev.longshot.sampling.internal.reliability.Question;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * What the stages that run a black box found.
 *
 * @param experiments the design's runs, if there is a design
 * @param corrected the probabilities from runs that its surrogate steered
 * @param direct those from runs that needed no surrogate
 */
public record DesignStages(
        Optional<Experiments> experiments, Optional<TailSummary> corrected, Optional<BlackBoxResult> direct) {
    private static final String DESIGN = "design";

    /** A point that breaks a constraint is this far from the event, and the further the more it breaks it. */
    private static final double EXCLUDED = 1e50;

    /** For runs that were made elsewhere. */
    public static DesignStages of(Experiments experiments) {
        return new DesignStages(Optional.of(experiments), Optional.empty(), Optional.empty());
    }

    /** A plan, and what it will have found once it has run. */
    public record Planned(Plan plan, Supplier<DesignStages> stages) {}

    /** The black box is asked for only when the plan runs. */
    public static Planned plan(DesignConfig config, Choices choices, Supplier<BlackBox> box, StageStore store) {
        Estimation job = config.estimation(store, choices);
        Strategy strategy = config.strategy();
        Optional<InputFile> model = strategy.correction().flatMap(Strategy.Correction::model);
        Optional<Supplier<Experiments>> experiments = strategy.design().map(layout -> {
            if (model.isPresent()) {
                return job.plan().then(() -> Experiments.stored(config, model.get()));
            }
            return job.stage(
                    DESIGN,
                    Cost.of(layout.runs()),
                    layout.initial() + " fill space, and " + layout.iterations() + " follow",
                    stage -> Experiments.made(config, design(stage, config, box.get(), store)));
        });
        Supplier<Optional<TailSummary>> corrected = strategy.correction()
                .map(correction -> job.stage(
                        Stage.ESTIMATE,
                        cost(correction, config.inputs().dimension()),
                        correction.replicates() + " replicates that the surrogate steers",
                        stage -> experiments
                                .map(Supplier::get)
                                .filter(made -> ResultJson.complete(store.entries())
                                        && made.lack().isEmpty())
                                .map(made -> corrected(stage, config, correction, box.get(), made))))
                .orElse(Optional::empty);
        Optional<Supplier<BlackBoxResult>> direct = strategy.estimator()
                .filter(Strategy.Direct.class::isInstance)
                .map(settings -> direct(job, config, (Strategy.Direct) settings, box));
        return new Planned(
                job.plan(),
                () -> new DesignStages(experiments.map(Supplier::get), corrected.get(), direct.map(Supplier::get)));
    }

    private static Cost cost(Strategy.Correction correction, int inputs) {
        double runs = (double) correction.particles() * correction.replicates()
                + BudgetPolicy.blindSearch(inputs, correction.particles(), correction.replicates());
        return new Cost(runs, runs, List.of("how many of the steered runs the surrogate can spare"));
    }

    /** The stage that makes the design's runs, to look for it in a folder. */
    public static Stage<?> stage(Estimation job, DesignConfig config) {
        return stage(job.handle(DESIGN, 0), config, (inputs, seed) -> Double.NaN);
    }

    /** Runs of one number each are stored as the releases stored them. */
    private static Stage<?> stage(StageHandle stage, DesignConfig config, BlackBox box) {
        Stage<?> runs =
                config.outputs().separate().isPresent() || config.outputs().erring()
                        ? stage.of(Observations.class, config.designFingerprint(), (seed, workers) -> {
                            Observations made = observed(config, box, seed, workers);
                            return new Stage.Done<>(made, made.size());
                        })
                        : stage.of(Runs.class, config.designFingerprint(), (seed, workers) -> {
                            Runs made = config.design(workers).runs(observed(config, box, seed, workers));
                            return new Stage.Done<>(made, made.size());
                        });
        return runs.growing(config.designFingerprint("design.iterations", "design.precision", "estimator"));
    }

    private static Observations observed(DesignConfig config, BlackBox box, Seed seed, Workers workers) {
        Predicate<Observations> enough = runs -> SurrogateAnalysis.precise(Experiments.made(config, runs), workers);
        return config.design(workers)
                .observe(box, config.layout().iterations(), config.requiredBox().parallel(), enough, seed);
    }

    /** The design's runs; or, if it is stopped, those so far, once there are enough to fit. */
    private static Observations design(StageHandle stage, DesignConfig config, BlackBox box, StageStore store) {
        Queue<Map.Entry<double[], double[]>> seen = new ConcurrentLinkedQueue<>();
        BlackBox watched = BlackBox.of(
                (inputs, seed) -> {
                    double[] outputs = box.outputs(inputs, seed);
                    seen.add(Map.entry(inputs, outputs));
                    return outputs;
                },
                config.outputs()::output);
        return store.unlessStopped(stage(stage, config, watched))
                .map(made -> made instanceof Runs single ? Observations.of(single) : (Observations) made)
                .orElseGet(() -> {
                    List<Map.Entry<double[], double[]>> finished = List.copyOf(seen);
                    Observations some = new Observations(
                            finished.stream().map(Map.Entry::getKey).toArray(double[][]::new),
                            finished.stream().map(Map.Entry::getValue).toArray(double[][]::new));
                    if (Experiments.made(config, some).lack().isPresent()) {
                        store.requireComplete();
                    }
                    return some;
                });
    }

    /** The stage that runs the black box where the surrogate sends it. */
    private static TailSummary corrected(
            StageHandle stage, DesignConfig config, Strategy.Correction plan, BlackBox box, Experiments made) {
        // Stored stages have a failed run as NaN in their hash.
        double[] outputs = Vectors.map(made.runs().outputs(), output -> Double.isFinite(output) ? output : Double.NaN);
        Runs runs = new Runs(made.runs().points(), outputs);
        Question question = config.question();
        return stage.job().stages().replicated(plan.replicates(), replicates -> {
            Stage<TailSummary> steered =
                    stage.of(TailSummary.class, List.of(config.fingerprint(), runs), (seed, workers) -> {
                        Analysis analysis =
                                made.config().design(workers).analyse(made.observations(), config.seed("analysis"));
                        double[][] guesses = SurrogateAnalysis.guesses(config, analysis, workers);
                        Event event = new Event(question.side(), question.with(guesses));
                        Tail tail = analysis.at(event.thresholds()).corrected(box, plan.particles(), replicates);
                        return TailSummary.of(tail, Levels.bare(event));
                    });
            return steered.growing(List.of(config.fingerprintWithout("estimator"), runs, plan.particles()));
        });
    }

    /** A corrected design is the one method that the selector does not have. */
    private static Supplier<BlackBoxResult> direct(
            Estimation job, DesignConfig config, Strategy.Direct settings, Supplier<BlackBox> box) {
        int parallel = config.requiredBox().parallel();
        Workers runners = Workers.of(parallel);
        Seed seed = config.seed("run");
        Function<List<double[]>, double[]> outputs = draws -> {
            BlackBox made = box.get();
            return Vectors.of(runners.map(draws.size(), i -> output(config, made, draws.get(i), seed)), y -> y);
        };
        BlackBoxProblem problem = new BlackBoxProblem(
                job,
                settings.request(),
                new LimitState(config.inputs().dimension(), outputs, config.inputs()::correlate),
                Math.max(BlackBoxProblem.BATCH, parallel),
                config.fingerprintWithout("estimator", "design"),
                uncut(config));
        Supplier<Outcome> found =
                Candidates.plan(Candidates.served(List.of(problem), settings.type(), SplittingPlan.TYPE));
        return () -> problem.result(found.get());
    }

    /** True runs find the probability that the event happens and the constraints hold. */
    private static Question uncut(DesignConfig config) {
        Question question = config.question();
        double share = config.inputs().feasibility().probability();
        return new Question(
                question.side(),
                question.thresholds(),
                question.probabilities().stream().map(wanted -> wanted * share).toList());
    }

    /** A run's seed follows from its draws, so it is the same in whatever order the runs are made. */
    private static double output(DesignConfig config, BlackBox box, double[] draws, Seed seed) {
        double[] point = config.inputs().point(draws);
        double violation = config.inputs().violation(point);
        if (violation > 0) {
            return -config.question().side().sign() * EXCLUDED * (1 + violation);
        }
        if (!config.inputs().allows(point) || !Arrays.stream(point).allMatch(Double::isFinite)) {
            return Double.NaN;
        }
        double output = box.output(point, seed.child(Arrays.hashCode(draws)).child(Double.doubleToLongBits(draws[0])));
        return Double.isFinite(output) || !config.failuresCount()
                ? output
                : config.question().side().sign() * LimitState.BEYOND_ALL;
    }
}
