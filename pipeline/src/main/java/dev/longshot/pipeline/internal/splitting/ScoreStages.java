package dev.longshot.pipeline.internal.splitting;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.LearnedScore;
import dev.longshot.models.design.ScoreSettings;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.Targets;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Learns or loads a score that predicts, and chooses the settings that suit one. */
final class ScoreStages implements Weighting {
    /** A forecast by the coarse model still correlates about a half with the outcome at this many Lyapunov times. */
    private static final double LEAD = 3.8;

    // In leads before the horizon. Earlier selections only give the population time to grow apart.
    private static final double FIRST_SELECTION = 2.2;
    private static final double LAST_SELECTION = 0.3;

    private static final int SELECTIONS = 9;
    private static final double GROWTH = 5;
    private static final int TRIES = 5;

    /** Tails are heavier than the normal one that the tilt is worked out for. */
    private static final double GENTLENESS = 0.8;

    /** About this many states are collected at the first selection of each round. */
    private static final int POOL = 2_000;
    /** The replicates that share a pool. */
    private static final int REPLICATES = 2;
    /** The leads at which a cost is worked out, to bound it where the lead is not known. */
    private static final int LEADS = 400;

    private final SystemConfig system;
    private final WeightsConfig.Predictive plan;
    private final ArraySimulator simulator;
    private Optional<Supplier<Stages.Stored<LearnedScore>>> learned = Optional.empty();

    ScoreStages(SystemConfig system, WeightsConfig.Predictive plan) {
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
        boolean measured = plan.lead().isEmpty() && !simulator.stochastic();
        if (measured) {
            pilot.needLyapunov();
        }
        Supplier<Double> lead = job.plan()
                .then(() -> plan.lead()
                        .orElseGet(() -> job.choices()
                                .choose(
                                        "estimator.weights.lead",
                                        lead(measured ? pilot.lyapunov().exponent() : 0),
                                        LEAD + " Lyapunov times, or else the horizon")));
        Optional<Double> known = measured
                ? pilot.probedLyapunov().map(found -> lead(found.exponent()))
                : Optional.of(plan.lead().orElse(lead(0)));
        Function<ToDoubleFunction<Double>, Cost> costs =
                ofLead -> known.map(value -> Cost.of(given.key().blame(() -> ofLead.applyAsDouble(value))))
                        .orElseGet(() -> bound(ofLead, given));
        return new Outline(
                job.plan().then(() -> recorded(job.choices(), given, shape(given, lead.get()))),
                costs.apply(value -> shape(given, value).perParticle(simulator, forecastsAlone(value))),
                Cost.of(1),
                draft -> {
                    Supplier<Stages.Stored<LearnedScore>> work = () -> learn(job, pilot, draft.get(), lead.get());
                    if (plan.model().isEmpty() && plan.strength().isEmpty()) {
                        pilot.need();
                    }
                    learned = Optional.of(
                            plan.model().isPresent()
                                    ? job.plan().then(work)
                                    : job.plan()
                                            .stage(
                                                    "score",
                                                    costs.apply(value -> training(shape(given, value), value)),
                                                    plan.points() + " labelled states at each selection",
                                                    work));
                    return () -> Rungs.of(
                            score().score(simulator, forecaster(lead.get())),
                            learned.orElseThrow().get().hash());
                });
    }

    private double lead(double exponent) {
        return exponent * system.horizon() > LEAD ? Numbers.rounded(LEAD / exponent, 2) : system.horizon();
    }

    /** The largest cost over all leads. Two digits of a lead, and whole steps, fall between those tried, for which it has a margin. */
    private Cost bound(ToDoubleFunction<Double> ofLead, Shape.Given given) {
        double most = IntStream.rangeClosed(1, LEADS)
                .mapToDouble(i -> given.key().blame(() -> ofLead.applyAsDouble(system.horizon() * i / LEADS)))
                .max()
                .orElseThrow();
        return new Cost(most, 1.05 * most, List.of("the lead of the forecasts, for which the costliest is assumed"));
    }

    private Shape shape(Shape.Given given, double lead) {
        double horizon = system.horizon();
        double dt = simulator.timeStep();
        int selections = given.selections().orElse(Math.min(SELECTIONS, simulator.steps() - 1));
        boolean late = FIRST_SELECTION * lead < horizon
                && (FIRST_SELECTION - LAST_SELECTION) * lead > selections * dt
                && LAST_SELECTION * lead > dt;
        boolean forecasts = plan.forecast() != WeightsConfig.Model.NONE && !simulator.stochastic();
        return new Shape(
                selections,
                !given.window().isEmpty() || !late
                        ? given.window()
                        : Stream.of(FIRST_SELECTION, LAST_SELECTION)
                                .map(leads -> Numbers.rounded(dt * Math.round((horizon - leads * lead) / dt), 9))
                                .toList(),
                given.growth().orElse(late ? GROWTH : 1),
                given.tries().orElse(forecasts ? TRIES : 1),
                false);
    }

    private static Shape recorded(Choices choices, Shape.Given given, Shape shape) {
        if (given.selections().isEmpty()) {
            choices.choose("estimator.selections", shape.selections(), "few, because each is costly");
        }
        if (!given.window().equals(shape.window())) {
            choices.choose(
                    "estimator.window",
                    shape.window(),
                    "from " + FIRST_SELECTION + " to " + LAST_SELECTION + " leads before the horizon");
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

    private Stages.Stored<LearnedScore> learn(Estimation job, Pilot pilot, Draft draft, double lead) {
        Splitting<double[]> splitting = draft.splitting();
        Shape shape = draft.shape();
        Event event = job.event();
        String name = system.equations() + ", " + simulator.steps() + " steps of " + simulator.timeStep() + "; "
                + (plan.method() == ScoreSettings.Method.LOOK_AHEAD ? "look-ahead" : "surrogate") + " weights, "
                + Config.tail(event) + " tail, forecast "
                + plan.forecast().name().toLowerCase(Locale.ROOT) + ", lead " + lead + ", selections at steps "
                + Arrays.toString(splitting.selectionSteps());
        if (plan.model().isPresent()) {
            InputFile file = plan.model().get();
            LearnedScore score = load(file, system);
            if (!score.system().equals(name)) {
                throw mismatch(file, score, name);
            }
            return new Stages.Stored<>(score, file.sha256());
        }
        ScoreSettings settings = new ScoreSettings(
                plan.method(),
                plan.strength()
                        .orElseGet(() -> job.choices()
                                .choose(
                                        "estimator.weights.c",
                                        Numbers.rounded(
                                                GENTLENESS
                                                        * new Targets(event, pilot.get())
                                                                .strength(simulator.stochastic()),
                                                3),
                                        "a little less than centres the population on the thresholds")),
                plan.target()
                        .orElseGet(() -> job.choices()
                                .choose(
                                        "estimator.weights.target",
                                        event.side() == Event.Side.UPPER
                                                ? Collections.max(event.thresholds())
                                                : Collections.min(event.thresholds()),
                                        "the rarest threshold")),
                plan.points(),
                REPLICATES);
        Splitting<double[]> rehearsed = splitting.particles(rehearsed(shape));
        Memory.require(plan.key(), POOL * shape.growth() * shape.selections() * (simulator.dimension() + 20.0));
        return job.stages()
                .result(new Stage<>("score", List.of(draft.hash(), name, settings), LearnedScore.class, work -> {
                    LearnedScore.Trained trained = LearnedScore.train(
                            name,
                            simulator,
                            rehearsed,
                            forecaster(lead),
                            settings,
                            job.seed("score"),
                            work.start((long) ScoreSettings.ROUNDS * shape.selections()));
                    return new Stage.Done<>(trained.score(), trained.steps());
                }));
    }

    private Optional<Forecaster<double[]>> forecaster(double lead) {
        return plan.forecaster(simulator).map(model -> model.within(lead));
    }

    /** Reads a stored score, and refuses one of another system. */
    static LearnedScore load(InputFile file, SystemConfig system) {
        LearnedScore score = file.read(path -> LearnedScore.from(Npz.read(path)));
        if (!score.system().startsWith(system.equations())) {
            throw mismatch(file, score, system.equations());
        }
        return score;
    }

    private static BadInputException mismatch(InputFile file, LearnedScore score, String wanted) {
        return file.key()
                .error(file.path() + " was trained for " + score.system() + ", but this run has " + wanted
                        + "; remove this key to train a score for it");
    }
}
