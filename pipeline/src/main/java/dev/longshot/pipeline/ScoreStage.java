package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.design.LearnedScore;
import dev.longshot.models.design.ScoreSettings;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.Splitting;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Learns or loads a score that predicts, and chooses the settings that suit one. */
final class ScoreStage {
    /** A forecast by the coarse model still correlates about a half with the outcome at this many Lyapunov times. */
    private static final double LEAD = 3.8;

    // In leads before the horizon. Earlier selections only give the population time to grow apart.
    private static final double FIRST_SELECTION = 2.2;
    private static final double LAST_SELECTION = 0.3;

    static final int SELECTIONS = 9;
    private static final double GROWTH = 5;
    private static final int TRIES = 5;

    /** Tails are heavier than the normal one that the tilt is worked out for. */
    private static final double GENTLENESS = 0.8;

    /** About this many states are collected at the first selection of each round. */
    static final int POOL = 2_000;

    private final Config config;
    private final StageStore store;
    private final PilotStage pilot;
    private final WeightsConfig.Predictive plan;
    private final ArraySimulator simulator;
    private final double lead;

    ScoreStage(Config config, StageStore store, PilotStage pilot, WeightsConfig.Predictive plan) {
        this.config = config;
        this.store = store;
        this.pilot = pilot;
        this.plan = plan;
        simulator = config.system().simulator();
        lead = plan.lead().orElseGet(() -> {
            double horizon = config.system().horizon();
            double exponent = simulator.stochastic() ? 0 : pilot.lyapunov().exponent();
            return config.resolved()
                    .choose(
                            "estimator.weights.lead",
                            exponent * horizon > LEAD ? Numbers.rounded(LEAD / exponent, 2) : horizon,
                            LEAD + " Lyapunov times, or else the horizon");
        });
    }

    ShapeConfig.Shape shape(ShapeConfig given) {
        ResolvedConfig resolved = config.resolved();
        double horizon = config.system().horizon();
        double dt = simulator.timeStep();
        int selections = given.selections()
                .orElseGet(() -> resolved.choose(
                        "estimator.selections",
                        Math.min(SELECTIONS, simulator.steps() - 1),
                        "few, because each is costly"));
        boolean late = FIRST_SELECTION * lead < horizon
                && (FIRST_SELECTION - LAST_SELECTION) * lead > selections * dt
                && LAST_SELECTION * lead > dt;
        List<Double> window = !given.window().isEmpty() || !late
                ? given.window()
                : resolved.choose(
                        "estimator.window",
                        Stream.of(FIRST_SELECTION, LAST_SELECTION)
                                .map(leads -> Numbers.rounded(dt * Math.round((horizon - leads * lead) / dt), 9))
                                .toList(),
                        "from " + FIRST_SELECTION + " to " + LAST_SELECTION + " leads before the horizon");
        boolean forecasts = plan.forecast() != WeightsConfig.Model.NONE && !simulator.stochastic();
        return new ShapeConfig.Shape(
                selections,
                window,
                given.growth()
                        .orElseGet(() -> resolved.choose(
                                "estimator.growth",
                                late ? GROWTH : 1,
                                "early particles are alike in promise, so few are needed")),
                given.tries()
                        .orElseGet(() -> resolved.choose(
                                "estimator.tries",
                                forecasts ? TRIES : 1,
                                "several if a forecast can tell the clones apart")));
    }

    /** @param splitting the splitter that it will serve, which the hash stands for */
    StageStore.Stored<LearnedScore> learn(
            Splitting<double[]> splitting, ShapeConfig.Shape shape, String splittingHash) {
        Event event = config.requiredEvent();
        String name =
                config.system().equations() + ", " + simulator.steps() + " steps of " + simulator.timeStep() + "; "
                        + (plan.method() == ScoreSettings.Method.LOOK_AHEAD ? "look-ahead" : "surrogate") + " weights, "
                        + Config.tail(event) + " tail, forecast "
                        + plan.forecast().name().toLowerCase(Locale.ROOT) + ", lead " + lead + ", selections at steps "
                        + Arrays.toString(splitting.selectionSteps());
        if (plan.model().isPresent()) {
            InputFile file = plan.model().get();
            LearnedScore score = load(file, config.system());
            if (!score.system().equals(name)) {
                throw mismatch(file, score, name);
            }
            return new StageStore.Stored<>(score, file.sha256());
        }
        ScoreSettings settings = new ScoreSettings(
                plan.method(),
                plan.strength()
                        .orElseGet(() -> config.resolved()
                                .choose(
                                        "estimator.weights.c",
                                        Numbers.rounded(
                                                GENTLENESS
                                                        * new Targets(event, pilot.get())
                                                                .strength(simulator.stochastic()),
                                                3),
                                        "a little less than centres the population on the thresholds")),
                plan.target()
                        .orElseGet(() -> config.resolved()
                                .choose(
                                        "estimator.weights.target",
                                        event.side() == Event.Side.UPPER
                                                ? Collections.max(event.thresholds())
                                                : Collections.min(event.thresholds()),
                                        "the rarest threshold")),
                plan.points(),
                2);
        Splitting<double[]> rehearsed = splitting.particles(Math.max(20, POOL / settings.replicates() / shape.tries()));
        Memory.require(plan.key(), POOL * shape.growth() * shape.selections() * (simulator.dimension() + 20.0));
        return store.result(new Stage<>(
                "score",
                List.of(splittingHash, name, settings),
                new Stage.Codec<>(LearnedScore::archive, LearnedScore::from),
                job -> {
                    LearnedScore.Trained trained = LearnedScore.train(
                            name,
                            simulator,
                            rehearsed,
                            forecaster(),
                            settings,
                            config.seed("score"),
                            job.start((long) ScoreSettings.ROUNDS * shape.selections()));
                    return new Stage.Done<>(trained.score(), trained.steps());
                }));
    }

    Optional<Forecaster<double[]>> forecaster() {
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
