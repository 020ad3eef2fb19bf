package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.LearnedScore;
import dev.longshot.models.design.ScoreSettings;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.Lyapunov;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages.Stored;
import dev.longshot.sampling.internal.splitting.ForecastTiming;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.Targets;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Learns or loads a score that predicts, and chooses the settings that suit one. */
final class ScoreStages implements Weighting {

    private static final String SKILL = "forecast-skill";
    private static final double GROWTH = 5;
    private static final int TRIES = 5;

    /** Tails are heavier than the normal one that the tilt is worked out for. */
    private static final double GENTLENESS = 0.8;

    /** About this many states are collected at the first selection of each round. */
    private static final int POOL = 2_000;
    /** The replicates that share a pool. */
    private static final int REPLICATES = 2;
    /** The leads at which a cost is worked out, to bound it where the lead is not known. */
    private static final int LEADS = 200;

    private static final Pattern TRAINED_TIMING =
            Pattern.compile(", lead ([\\d.E-]+), selections at steps \\[(\\d[\\d, ]*)]$");

    private final Estimation.Subject system;
    private final WeightsSettings.Predictive plan;
    private final ArraySimulator simulator;
    private final Optional<Double> noise;
    private final boolean original;
    private Optional<Supplier<Stored<LearnedScore>>> learned = Optional.empty();

    /**
     * Plans nothing yet.
     *
     * @param noise the clones', if it was given
     * @param original whether a lead that is left out is chosen as in version 0.1.0
     */
    ScoreStages(Estimation.Subject system, WeightsSettings.Predictive plan, Optional<Double> noise, boolean original) {
        this.noise = noise;
        this.original = original;
        this.system = system;
        this.plan = plan;
        simulator = system.simulator();
    }

    /** The score, once the plan has run. */
    LearnedScore score() {
        return learned.orElseThrow().get().value();
    }

    @Override
    public boolean predicts() {
        return true;
    }

    @Override
    public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
        boolean measured = plan.lead().isEmpty()
                && !simulator.stochastic()
                && (original || plan.model().isEmpty());
        Supplier<ForecastTiming> timing =
                measured ? measured(job, pilot) : job.plan().then(this::known);
        Supplier<Double> lead = job.plan().then(() -> lead(job.choices(), timing.get()));
        Optional<ForecastTiming> known = measured ? probed(job, pilot) : Optional.of(known());
        Function<ToDoubleFunction<ForecastTiming>, Cost> costs = cost -> given.key()
                .blame(() ->
                        known.map(times -> Cost.of(cost.applyAsDouble(times))).orElseGet(() -> bound(cost)));
        Supplier<Shape> shape = job.plan().then(() -> recorded(job.choices(), given, shape(given, timing.get())));
        Cost perParticle =
                costs.apply(times -> shape(given, times).perParticle(simulator, forecastsAlone(times.lead())));
        return new Outline(shape, perParticle, Cost.of(1), draft -> {
            if (plan.model().isEmpty() && plan.strength().isEmpty()) {
                pilot.need();
            }
            Supplier<Stored<LearnedScore>> stored = plan.model().isPresent()
                    ? job.plan().then(() -> reused(name(job, draft.get(), lead.get())))
                    : job.stage(
                            "score",
                            costs.apply(times -> training(shape(given, times), times.lead())),
                            plan.points() + " labelled states at each selection",
                            stage -> learn(stage, pilot, draft.get(), lead.get()));
            learned = Optional.of(stored);
            return () -> Rungs.of(
                    score().score(simulator, forecaster(lead.get())),
                    stored.get().hash());
        });
    }

    private double lead(Choices choices, ForecastTiming timing) {
        String source = plan.model().isPresent()
                ? "that of the model"
                : "as far ahead as a forecast has skill, or else the horizon";
        String reason = original ? "3.8 Lyapunov times, or else the horizon" : source;
        return plan.lead().orElseGet(() -> choices.choose("estimator.weights.lead", timing.lead(), reason));
    }

    private Supplier<ForecastTiming> measured(Estimation job, Pilot pilot) {
        pilot.needLyapunov();
        return original
                ? () -> ForecastTiming.original(pilot.lyapunov().exponent(), system.horizon())
                : job.stage(
                        SKILL,
                        ForecastTiming.cost(),
                        "forecasts from further and further back",
                        stage -> skill(stage, pilot.lyapunov()).result().value());
    }

    /** What the measurement will give, if planning may make it. */
    private Optional<ForecastTiming> probed(Estimation job, Pilot pilot) {
        return pilot.probedLyapunov()
                .map(chaos -> original
                        ? ForecastTiming.original(chaos.exponent(), system.horizon())
                        : job.probes()
                                .orElseThrow()
                                .result(skill(job.handle(SKILL, 0), chaos))
                                .value());
    }

    private Stage<ForecastTiming> skill(StageHandle stage, Lyapunov chaos) {
        return stage.of(
                ForecastTiming.class,
                List.of(stage.job().fingerprint(), stage.job().seed(), chaos, plan.forecast(), noise.orElse(0.0)),
                (seed, workers) ->
                        ForecastTiming.measure(simulator, plan.forecaster(simulator), chaos, noise, seed, workers));
    }

    /** Where nothing is to be measured: that of the user's lead, of a trained score, or of the whole run. */
    private ForecastTiming known() {
        Matcher trained = TRAINED_TIMING.matcher(
                plan.model().map(file -> load(file, system).system()).orElse(""));
        if (plan.lead().isPresent() || !trained.find()) {
            return ForecastTiming.about(plan.lead().orElse(system.horizon()));
        }
        int[] steps = Arrays.stream(trained.group(2).split(", ", -1))
                .mapToInt(Integer::parseInt)
                .toArray();
        boolean even = Arrays.equals(
                steps, Splitting.of(simulator).selections(steps.length).selectionSteps());
        return new ForecastTiming(
                Double.parseDouble(trained.group(1)),
                (simulator.steps() - (even ? 0 : steps[0])) * simulator.timeStep(),
                (simulator.steps() - steps[steps.length - 1]) * simulator.timeStep(),
                steps.length);
    }

    /** The largest cost over all leads. Two digits of a lead, and whole steps, fall between those tried, for which it has a margin. */
    private Cost bound(ToDoubleFunction<ForecastTiming> cost) {
        List<Double> leads = IntStream.rangeClosed(1, LEADS)
                .mapToObj(i -> system.horizon() * i / LEADS)
                .toList();
        Stream<ForecastTiming> usual = leads.stream().map(ForecastTiming::about);
        Stream<ForecastTiming> extreme =
                original ? Stream.empty() : leads.stream().flatMap(ForecastTiming::extremes);
        // A budget that covers this needs no probe to be sure of.
        double sure = Stream.concat(usual, extreme).mapToDouble(cost).max().orElseThrow();
        return new Cost(sure, 1.05 * sure, List.of("the lead of the forecasts, for which the costliest is assumed"));
    }

    private Shape shape(Shape.Given given, ForecastTiming timing) {
        double horizon = system.horizon();
        double dt = simulator.timeStep();
        int selections = given.selections().orElse(Math.min(timing.selections(), simulator.steps() - 1));
        boolean late =
                timing.first() < horizon && timing.first() - timing.last() > selections * dt && timing.last() > dt;
        boolean forecasts = plan.forecast() != WeightsSettings.Model.NONE && !simulator.stochastic();
        List<Double> window = given.window();
        if (window.isEmpty() && late) {
            window = Stream.of(timing.first(), timing.last())
                    .map(before -> Numbers.rounded(dt * Math.round((horizon - before) / dt), 9))
                    .toList();
        }
        double growth = given.growth().orElse(late ? GROWTH : 1);
        return new Shape(selections, window, growth, given.tries().orElse(forecasts ? TRIES : 1), false);
    }

    private static Shape recorded(Choices choices, Shape.Given given, Shape shape) {
        if (given.selections().isEmpty()) {
            choices.choose("estimator.selections", shape.selections(), "few, because each is costly");
        }
        if (!given.window().equals(shape.window())) {
            choices.choose(
                    "estimator.window",
                    shape.window(),
                    "from when clones must begin to part, until shortly before the horizon");
        }
        if (given.growth().isEmpty()) {
            choices.choose(
                    "estimator.growth", shape.growth(), "early particles are alike in promise, so few are needed");
        }
        if (given.tries().isEmpty()) {
            choices.choose("estimator.tries", shape.tries(), "several if a forecast can tell the clones apart");
        }
        return shape;
    }

    /** A score that costs what the learned one will. */
    private Score<double[]> forecastsAlone(double lead) {
        Optional<Forecaster<double[]>> forecaster = forecaster(lead);
        return new Score<>() {
            @Override
            public double[] evaluate(double time, List<? extends double[]> states, double[] observables, Seed seed) {
                return observables;
            }

            @Override
            public double cost(double time) {
                return forecaster
                        .map(model -> model.cost((int) Math.round(time / simulator.timeStep())))
                        .orElse(0.0);
            }
        };
    }

    /** The first round's pools are made without a score and the second's with one; both are then forecast, and some states continued. */
    private double training(Shape shape, double lead) {
        double plain = shape.perParticle(simulator, Score.none());
        double scored = shape.perParticle(simulator, forecastsAlone(lead));
        double continued = Arrays.stream(shape.applyTo(Splitting.of(simulator)).selectionSteps())
                .mapToDouble(step -> 1 - (double) step / simulator.steps())
                .sum();
        return REPLICATES * rehearsed(shape) * (3 * scored - plain)
                + continued * plan.points() * plan.method().repeats();
    }

    private static int rehearsed(Shape shape) {
        return Math.max(20, POOL / REPLICATES / shape.tries());
    }

    private String name(Estimation job, Draft draft, double lead) {
        String kind = plan.method() == ScoreSettings.Method.LOOK_AHEAD ? "look-ahead" : "surrogate";
        return name(job, kind, plan.forecast(), lead, draft.splitting().selectionSteps());
    }

    /** What a score of any kind is made for. */
    static String name(Estimation job, String kind, WeightsSettings.Model forecast, double lead, int[] selections) {
        String side = job.event().side().name().toLowerCase(Locale.ROOT);
        return job.equations() + ", " + job.steps() + " steps of "
                + job.simulator().timeStep() + "; " + kind + " weights, " + side + " tail, forecast "
                + forecast.name().toLowerCase(Locale.ROOT) + ", lead " + lead + ", selections at steps "
                + Arrays.toString(selections);
    }

    /** The target of a score that was given none. */
    static double rarest(Estimation job) {
        return job.choices().choose("estimator.weights.target", Levels.rarest(job.event()), "the rarest threshold");
    }

    private Stored<LearnedScore> reused(String name) {
        NamedFile file = plan.model().orElseThrow();
        LearnedScore score = load(file, system);

        if (!score.system().equals(name)) {
            throw file.mismatch("score", score.system(), name);
        }
        return new Stored<>(score, file.sha256());
    }

    private Stored<LearnedScore> learn(StageHandle stage, Pilot pilot, Draft draft, double lead) {
        Estimation job = stage.job();
        Shape shape = draft.shape();
        String name = name(job, draft, lead);
        double strength = plan.strength().orElseGet(() -> strength(job, pilot));
        double target = plan.target().orElseGet(() -> rarest(job));
        ScoreSettings settings = new ScoreSettings(plan.method(), strength, target, plan.points(), REPLICATES);
        Splitting<double[]> rehearsed = draft.splitting().particles(rehearsed(shape));
        Memory.require(plan.key(), POOL * shape.growth() * shape.selections() * (simulator.dimension() + 20.0));
        return stage.reporting((double) ScoreSettings.ROUNDS * shape.selections())
                .result(LearnedScore.class, List.of(draft.hash(), name, settings), (seed, workers) -> {
                    LearnedScore.Trained trained =
                            LearnedScore.train(name, simulator, rehearsed, forecaster(lead), settings, seed, workers);
                    return new Stage.Done<>(trained.score(), trained.steps());
                });
    }

    private double strength(Estimation job, Pilot pilot) {
        double centring = new Targets(job.event(), pilot.get()).strength(simulator.stochastic());
        String reason = "a little less than centres the population on the thresholds";
        return job.choices().choose("estimator.weights.c", Numbers.rounded(GENTLENESS * centring, 3), reason);
    }

    private Optional<Forecaster<double[]>> forecaster(double lead) {
        return plan.forecaster(simulator).map(model -> model.within(lead));
    }

    /** Reads a stored score, and refuses one of another system. */
    static LearnedScore load(NamedFile file, Estimation.Subject system) {
        LearnedScore score = file.read(path -> LearnedScore.from(Npz.read(path)));
        if (!score.system().startsWith(system.equations())) {
            throw file.mismatch("score", score.system(), system.equations());
        }
        return score;
    }
}
