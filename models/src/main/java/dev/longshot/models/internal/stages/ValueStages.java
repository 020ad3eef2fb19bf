package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.value.Continuations;
import dev.longshot.models.internal.value.ForecastFeatures;
import dev.longshot.models.internal.value.Iteration;
import dev.longshot.models.internal.value.Reward;
import dev.longshot.models.internal.value.ValueScore;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stages.Stored;
import dev.longshot.sampling.internal.population.Branching;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Fits or loads a chaotic system's score by value iteration, and chooses the selections that suit it. */
final class ValueStages implements Weighting {
    private static final double GROWTH = 3;
    private static final int TRIES = 8;

    // In Lyapunov times, back from the horizon.
    private static final double FIRST = 3.5;
    private static final double LEAD = 2.75;
    private static final double LAST = 0.6;
    private static final double SPACING = 0.7;

    /** An observable with a long memory needs selections over this many of its integral times. */
    private static final double MEMORIES = 4;

    private static final int FEWEST_SELECTIONS = 4;
    private static final int MOST_SELECTIONS = 12;

    private final Estimation.Subject system;
    private final ArraySimulator simulator;
    private final WeightsSettings.Valued plan;
    private Optional<Supplier<Stored<ValueScore>>> learned = Optional.empty();

    /** A splitter's shape, and within what time of the horizon it forecasts. */
    private record Layout(Shape shape, double lead) {}

    ValueStages(Estimation.Subject system, WeightsSettings.Valued plan) {
        this.system = system;
        this.plan = plan;
        simulator = system.simulator();
    }

    /** The score, once the plan has run. */
    ValueScore score() {
        return learned.orElseThrow().get().value();
    }

    @Override
    public boolean predicts() {
        return true;
    }

    @Override
    public boolean anchored() {
        return true;
    }

    @Override
    public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
        pilot.need();
        Optional<Layout> known = known(given);
        if (known.isEmpty()) {
            pilot.needLyapunov();
        }
        Supplier<Layout> layout = job.plan().then(() -> known.orElseGet(() -> measured(job.choices(), pilot, given)));
        Cost perParticle = given.key()
                .blame(() -> known.map(fixed -> Cost.of(perParticle(fixed))).orElseGet(() -> bound(given)));
        int selections = given.selections().orElse(MOST_SELECTIONS);
        return new Outline(() -> layout.get().shape(), perParticle, Cost.of(1), draft -> {
            Supplier<Stored<ValueScore>> stored = plan.model().isPresent()
                    ? job.plan().then(() -> reused(name(job, draft.get(), layout.get())))
                    : fitted(job, pilot, draft, layout, perParticle, selections);
            learned = Optional.of(stored);
            return () -> Rungs.of(
                    score().score(forecastFeatures(layout.get().lead())),
                    job.stages().hash(stored.get().hash(), Devices.arithmetic()));
        });
    }

    /** Reads a stored score, and refuses one of another system. */
    static ValueScore load(NamedFile file, Estimation.Subject system) {
        ValueScore score = file.read(path -> ValueScore.from(Npz.read(path)));
        if (!score.system().startsWith(system.equations() + ", ")) {
            throw file.mismatch("score", score.system(), system.equations());
        }
        return score;
    }

    private Supplier<Stored<ValueScore>> fitted(
            Estimation job,
            Pilot pilot,
            Supplier<Draft> draft,
            Supplier<Layout> layout,
            Cost perParticle,
            int selections) {
        Supplier<Iteration> iteration = job.plan().then(() -> iteration(job, pilot, draft.get(), layout.get()));
        double mostRuns = plan.runs() + Iteration.fewestParticles() * perParticle.most();
        Cost rounds = Cost.upTo(plan.runs(), mostRuns, "how the score's runs round");
        Supplier<Stored<ValueScore>> plain = job.stage("score", rounds, "rounds of value iteration", stage -> {
            Iteration fitting = iteration.get();
            String name = name(job, draft.get(), layout.get());
            String arithmetic = Devices.arithmetic();
            List<Object> inputs = List.of(draft.get().hash(), name, fitting.reward(), plan.runs(), arithmetic);
            return stage.result(ValueScore.class, inputs, (seed, workers) -> fitting.fit(name, seed, workers));
        });
        if (plan.points() == 0) {
            return plain;
        }
        double most = Continuations.particles(plan.points(), selections);
        Cost cost = Cost.upTo(most / 4, most, "how far the continued states have to go")
                .times(perParticle);
        return job.stage("corrections", cost, plan.points() + " continued states at each selection", stage -> {
            Continuations continuations = new Continuations(iteration.get(), plan.points(), plan.chosen());
            List<Object> inputs = List.of(plain.get().hash(), plan.points(), plan.chosen());
            ValueScore score = plain.get().value();
            return stage.result(
                    ValueScore.class, inputs, (seed, workers) -> continuations.correct(score, seed, workers));
        });
    }

    private Iteration iteration(Estimation job, Pilot pilot, Draft draft, Layout layout) {
        if (layout.shape().selections() == 0) {
            throw plan.key().error("a score needs at least one selection; raise estimator.selections");
        }
        double target = plan.target().orElseGet(() -> ScoreStages.rarest(job));
        int sign = job.event().side().sign();
        ValueScore.Timing timing = new ValueScore.Timing(draft.splitting().selectionSteps(), layout.lead());
        Branching branching =
                new Branching(layout.shape().growth(), layout.shape().tries(), false);
        double[] finals = pilot.get().finals();
        Reward reward = plan.key().blame("use ranks", () -> Reward.of(target, sign, finals));
        return new Iteration(forecastFeatures(layout.lead()), draft.cloner(), timing, branching, reward, plan.runs());
    }

    private Stored<ValueScore> reused(String name) {
        NamedFile file = plan.model().orElseThrow();
        ValueScore score = load(file, system);

        if (!score.system().equals(name)) {
            throw file.mismatch("score", score.system(), name);
        }
        return new Stored<>(score, file.sha256());
    }

    private String name(Estimation job, Draft draft, Layout layout) {
        int[] steps = draft.splitting().selectionSteps();
        return ScoreStages.name(job, "committor", plan.forecast(), layout.lead(), steps);
    }

    private ForecastFeatures forecastFeatures(double lead) {
        return new ForecastFeatures(simulator, plan.forecast() == WeightsSettings.Model.COARSE, lead);
    }

    /** The lead, unless it is to be measured. */
    private Optional<Double> lead() {
        return plan.forecast() == WeightsSettings.Model.NONE ? Optional.of(0.0) : plan.lead();
    }

    /** What the user's settings, and a score that is trained already, leave nothing to measure of. */
    private Optional<Layout> known(Shape.Given given) {
        if (plan.model().isEmpty()) {
            return given.window().isEmpty()
                    ? Optional.empty()
                    : given.selections()
                            .flatMap(count -> lead().map(lead -> layout(given, count, given.window(), lead)));
        }
        ValueScore.Timing timing = load(plan.model().get(), system).timing();
        int[] steps = timing.steps();
        return Optional.of(layout(
                given,
                given.selections().orElse(steps.length),
                given.window().isEmpty() ? window(steps[0], steps[steps.length - 1]) : given.window(),
                lead().orElse(timing.lead())));
    }

    private Layout measured(Choices choices, Pilot pilot, Shape.Given given) {
        double dt = simulator.timeStep();
        double horizon = system.horizon();
        // A system that is hardly chaotic is given the whole run.
        double unit = Math.max(dt, 1 / Math.max(pilot.lyapunov().exponent(), FIRST / horizon));
        int last = (int) Math.max(0, simulator.steps() - Math.max(1, Math.round(LAST * unit / dt)));
        double earliest = Math.max(
                horizon - Math.max(FIRST * unit, MEMORIES * pilot.scales().integralTime()),
                pilot.settles() ? pilot.scales().transientTime() : 0);
        List<Double> window = given.window().isEmpty()
                ? choices.choose(
                        "estimator.window",
                        window((int) Math.max(0, Math.min(last, Math.ceil(earliest / dt))), last),
                        "the last " + FIRST + " Lyapunov times, within the stationary regime")
                : given.window();
        double span = window.get(1) - window.get(0);
        long spaced = Math.max(FEWEST_SELECTIONS, Math.min(MOST_SELECTIONS, 1 + Math.round(span / unit / SPACING)));
        int usual = (int) Math.min(1 + Math.round(span / dt), spaced);
        String reason = "about one every " + SPACING + " Lyapunov times";
        int selections = given.selections().orElseGet(() -> choices.choose("estimator.selections", usual, reason));
        double lead = lead().orElseGet(() ->
                choices.choose("estimator.weights.lead", Numbers.rounded(LEAD * unit, 2), LEAD + " Lyapunov times"));
        return layout(given, selections, window, lead);
    }

    private List<Double> window(int first, int last) {
        return Stream.of(first, last)
                .map(step -> Numbers.rounded(step * simulator.timeStep(), 9))
                .toList();
    }

    private static Layout layout(Shape.Given given, int selections, List<Double> window, double lead) {
        double growth = given.growth().orElse(GROWTH);
        return new Layout(new Shape(selections, window, growth, given.tries().orElse(TRIES), false), lead);
    }

    private double perParticle(Layout layout) {
        return layout.shape()
                .perParticle(simulator, forecastFeatures(layout.lead()).asCost());
    }

    /** Selections over the second half are expected. At worst the whole population runs all the way, and is forecast from the start. */
    private Cost bound(Shape.Given given) {
        int steps = simulator.steps();
        int most = given.selections().orElse(MOST_SELECTIONS);
        double lead = lead().orElse(system.horizon() / 5);
        Layout usual = layout(given, Math.min(most, steps - steps / 2), window(steps / 2, steps - 1), lead);
        double forecast = forecastFeatures(lead().orElse(system.horizon())).most();
        double worst = usual.shape().growth() * (1 + most * usual.shape().tries() * forecast / steps);
        return Cost.upTo(perParticle(usual), worst, "the system's Lyapunov time");
    }
}
