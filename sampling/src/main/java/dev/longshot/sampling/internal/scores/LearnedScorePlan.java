package dev.longshot.sampling.internal.scores;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Curve;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The plan of a splitter with a learned score: when it selects, and the stage that learns the score. */
record LearnedScorePlan(Estimation job, Pilot pilot, Shape.Given given) {
    private static final int MOST_SELECTIONS = 100;
    private static final int FEWEST_SELECTIONS = 20;
    private static final double STOCHASTIC_PER_MEMORY = 15;
    private static final double DETERMINISTIC_PER_MEMORY = 2;

    /** In Lyapunov times: how long clones take to become strangers. */
    private static final double PARTING = 4;
    /** A chaotic system forgets its early life, so a few particles live it and are then cloned this many times. */
    private static final double GROWTH = 8;
    /** A correlation below this foretells nothing. */
    private static final double FORGOTTEN = 0.1;

    /**
     * The stage that learns a score.
     *
     * @param work what it does, in words
     * @param wholeStates whether the score reads them, or the observable alone
     */
    record Training<T extends Exploration.Guide>(
            String name, String work, int rounds, boolean wholeStates, Class<T> type, Learner<T> learner) {}

    /** Learns a score in rounds of an exploration. */
    interface Learner<T> {
        Stage.Done<T> learn(Estimation job, Pilot pilot, Exploration exploration, Seed seed);
    }

    Weighting.Outline outline(Training<?> training) {
        pilot.need();
        boolean deterministic = job.deterministicArrays();
        if (deterministic) {
            pilot.needEnsemble();
        }
        Supplier<Shape> shape = job.plan()
                .then(() -> deterministic && pilot.ensemble().value().forgetsClones()
                        ? chaotic(pilot.ensemble().value().exponent())
                        : plain());
        Cost growth = Cost.upTo(
                1, deterministic && untouched() ? GROWTH : 1, "how late a chaotic system's particles are multiplied");
        Cost cost = Cost.of(training.rounds() * explorers());
        return new Weighting.Outline(
                shape,
                given.perParticle(job.simulator()).times(growth),
                Cost.of(1),
                draft -> job.stage(
                        training.name(), cost, training.work(), stage -> train(stage, training, draft.get())));
    }

    private <T extends Exploration.Guide> Weighting.Rungs train(
            StageHandle stage, Training<T> training, Weighting.Draft draft) {
        List<Object> inputs = List.of(draft.hash(), pilot.hash(), job.event());
        Stages.Stored<T> stored = stage.result(training.type(), inputs, (seed, workers) -> {
            Exploration exploration = exploration(draft, training.wholeStates(), workers);
            return training.learner().learn(job, pilot, exploration, seed);
        });
        return Weighting.Rungs.of(score(stored.value()), stored.hash());
    }

    /** The particles of one round of exploring. */
    private int explorers() {
        return Math.max(50, 2 * pilot.runs() / 5);
    }

    private Exploration exploration(Weighting.Draft draft, boolean wholeStates, Workers workers) {
        int[] selections = draft.splitting().selectionSteps();
        int[] stops = IntStream.concat(Arrays.stream(selections), IntStream.of(job.steps()))
                .toArray();
        int sign = job.event().side().sign();
        int particles = explorers();
        int founders = draft.shape().sudden()
                ? Math.max(20, (int) (particles / draft.shape().growth()))
                : particles;
        return new Exploration(job.simulator(), sign, stops, founders, particles, draft.cloner(), wholeStates, workers);
    }

    /** A guide as a splitter's score. */
    private Score<double[]> score(Exploration.Guide guide) {
        int sign = job.event().side().sign();
        return new Score<>() {
            @Override
            public double[] evaluate(double time, List<? extends double[]> states, double[] observables, Seed seed) {
                int stop = Arrays.binarySearch(
                        guide.steps(), (int) Math.round(time / job.simulator().timeStep()));
                double[] scores = new double[observables.length];
                for (int i = 0; i < scores.length; i++) {
                    scores[i] = guide.at(stop, states.get(i), sign * observables[i]);
                }
                return scores;
            }

            @Override
            public boolean separable() {
                return true;
            }
        };
    }

    /** The correlation of the observable's depth with its final depth, capped so that it never falls with time, and 0 once it is faint. */
    static Curve foresight(Histories pilot) {
        double[] normal = Vectors.tabulate(pilot.runs(), rank -> NormalTail.depth((rank + 0.5) / pilot.runs()));
        double[] finals = depths(pilot.finals(), normal);
        double[] correlations = new double[pilot.times().length];
        double later = 1;
        for (int t = correlations.length - 1; t >= 0 && later > 0; t--) {
            later = Math.min(later, Moments.correlation(depths(pilot.values()[t], normal), finals));
            later = later < FORGOTTEN ? 0 : later;
            correlations[t] = later;
        }
        return new Curve(pilot.times(), correlations);
    }

    /** Equal values get equal depths. */
    private static double[] depths(double[] values, double[] normal) {
        int[] order = DepthTable.descending(values);
        double[] depths = new double[values.length];
        for (int from = 0, to = 0; from < order.length; from = to) {
            while (to < order.length && values[order[to]] == values[order[from]]) {
                to++;
            }
            for (int i = from; i < to; i++) {
                depths[order[i]] = normal[(from + to - 1) / 2];
            }
        }
        return depths;
    }

    private boolean untouched() {
        return given.window().isEmpty()
                && given.growth().isEmpty()
                && given.selections().isEmpty();
    }

    /** The integral of the foresight. */
    private double memory(Curve foresight) {
        double[] times = foresight.times();
        double[] values = foresight.values();
        double integral = IntStream.range(1, times.length)
                .mapToDouble(t -> (values[t] + values[t - 1]) / 2 * (times[t] - times[t - 1]))
                .sum();
        return Math.max(job.simulator().timeStep() / 2, integral);
    }

    private Shape plain() {
        return given.plain(given.selections().orElseGet(() -> {
            double span = given.span(job);
            double wanted = Math.max(FEWEST_SELECTIONS, STOCHASTIC_PER_MEMORY * span / memory(foresight(pilot.get())));
            return selections(wanted, span, "for how long the observable's rank remembers itself");
        }));
    }

    private Shape chaotic(double exponent) {
        Curve foresight = foresight(pilot.get());
        double perTime = Math.max(exponent / Shape.LYAPUNOV_TIMES, DETERMINISTIC_PER_MEMORY / memory(foresight));
        double dt = job.simulator().timeStep();
        long faint =
                Arrays.stream(foresight.values()).filter(value -> value == 0).count();
        double foreseen = foresight.times()[(int) Math.max(0, faint - 1)];
        double first = dt * Math.floor((foreseen - PARTING / exponent) / dt);
        double last = job.horizon() - dt * Math.ceil(1 / perTime / dt);
        String reason = "for the system's rate of chaos";
        if (!untouched() || first < job.horizon() / 4 || last <= first) {
            double span = given.span(job);
            return given.plain(given.selections().orElseGet(() -> selections(perTime * span, span, reason)));
        }
        job.choices()
                .note("the particles are multiplied by " + Math.round(GROWTH) + " at time " + Numbers.brief(first)
                        + ", since the system forgets all that comes before");
        int selections = selections(1 + perTime * (last - first), last - first, reason);
        return new Shape(selections, List.of(first, last), GROWTH, given.tries().orElse(1), true);
    }

    /** As many of those wanted as fit into a span of time, noted with the reason. */
    private int selections(double wanted, double span, String reason) {
        int selections = Math.min(MOST_SELECTIONS, Shape.fitting(job.simulator(), wanted, span));
        job.choices().note("the splitter selects " + selections + " times, " + reason);
        return selections;
    }
}
