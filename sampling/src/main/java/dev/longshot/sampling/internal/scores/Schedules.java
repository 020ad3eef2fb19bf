package dev.longshot.sampling.internal.scores;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Curve;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** When a splitter with a learned score selects, and what such scores share. */
final class Schedules {
    private static final int MOST_SELECTIONS = 100;
    private static final int FEWEST_SELECTIONS = 20;
    private static final double STOCHASTIC_PER_MEMORY = 15;
    private static final double DETERMINISTIC_PER_MEMORY = 2;
    /** Clones should have begun to part, but not yet forgotten their parent, by the next selection. */
    private static final double LYAPUNOV_TIMES = 0.6;
    /** In Lyapunov times: how long clones take to become strangers. */
    private static final double PARTING = 4;
    /** A chaotic system forgets its early life, so a few particles live it and are then cloned this many times. */
    private static final double GROWTH = 8;
    /** A correlation below this foretells nothing. */
    private static final double FORGOTTEN = 0.1;

    private final Estimation job;
    private final Pilot pilot;
    private final Shape.Given given;

    Schedules(Estimation job, Pilot pilot, Shape.Given given) {
        this.job = job;
        this.pilot = pilot;
        this.given = given;
    }

    Weighting.Outline outline(Function<Supplier<Weighting.Draft>, Supplier<Weighting.Rungs>> stages) {
        pilot.need();
        boolean deterministic = job.deterministicArrays();
        if (deterministic) {
            pilot.needEnsemble();
        }
        return new Weighting.Outline(
                job.plan()
                        .then(() -> deterministic && pilot.ensemble().value().forgetsClones()
                                ? chaotic(pilot.ensemble().value().exponent())
                                : plain()),
                given.perParticle(job.simulator())
                        .times(Cost.upTo(
                                1,
                                deterministic && untouched() ? GROWTH : 1,
                                "how late a chaotic system's particles are multiplied")),
                Cost.of(1),
                stages);
    }

    /** The particles of one round of exploring. */
    static int explorers(Pilot pilot) {
        return Math.max(50, 2 * pilot.runs() / 5);
    }

    static int founders(int particles, Shape shape) {
        return shape.sudden() ? Math.max(20, (int) (particles / shape.growth())) : particles;
    }

    static Exploration exploration(Estimation job, Weighting.Draft draft, boolean wholeStates, Workers workers) {
        return new Exploration(
                job.simulator(),
                job.event().side().sign(),
                IntStream.concat(
                                Arrays.stream(draft.splitting().selectionSteps()),
                                IntStream.of(job.simulator().steps()))
                        .toArray(),
                draft.cloner(),
                wholeStates,
                workers);
    }

    /** One for each stop, from all the rounds. */
    static List<DepthTable> tables(List<List<Exploration.Slice>> rounds, Workers workers) {
        return workers.map(
                rounds.get(0).size(),
                stop -> DepthTable.of(
                        rounds.stream().map(round -> round.get(stop)).toList()));
    }

    /** A guide as a splitter's score, at these steps. */
    static Score<double[]> score(Estimation job, int[] steps, Exploration.Guide guide) {
        int sign = job.event().side().sign();
        return new Score<>() {
            @Override
            public double[] evaluate(double time, List<? extends double[]> states, double[] observables, Seed seed) {
                int stop = Arrays.binarySearch(
                        steps, (int) Math.round(time / job.simulator().timeStep()));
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
        double[] normal = IntStream.range(0, pilot.runs())
                .mapToDouble(rank -> NormalTail.depth((rank + 0.5) / pilot.runs()))
                .toArray();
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
        return Math.max(
                job.simulator().timeStep() / 2,
                IntStream.range(1, times.length)
                        .mapToDouble(t ->
                                (foresight.values()[t] + foresight.values()[t - 1]) / 2 * (times[t] - times[t - 1]))
                        .sum());
    }

    private double span() {
        return given.window().isEmpty()
                ? job.horizon()
                : given.window().get(1) - given.window().get(0);
    }

    private int fitting(double wanted, double span) {
        return (int) Math.min(
                Math.min(Math.round(wanted), MOST_SELECTIONS),
                Math.min(
                        Math.round(span / job.simulator().timeStep()),
                        job.simulator().steps() - 1));
    }

    private Shape plain() {
        return given.plain(given.selections()
                .orElseGet(() -> noted(
                        fitting(
                                Math.max(
                                        FEWEST_SELECTIONS,
                                        STOCHASTIC_PER_MEMORY * span() / memory(foresight(pilot.get()))),
                                span()),
                        "for how long the observable's rank remembers itself")));
    }

    private Shape chaotic(double exponent) {
        Curve foresight = foresight(pilot.get());
        double perTime = Math.max(exponent / LYAPUNOV_TIMES, DETERMINISTIC_PER_MEMORY / memory(foresight));
        double dt = job.simulator().timeStep();
        double foreseen = foresight
                .times()[
                (int) Math.max(
                        0,
                        Arrays.stream(foresight.values())
                                        .filter(value -> value == 0)
                                        .count()
                                - 1)];
        double first = dt * Math.floor((foreseen - PARTING / exponent) / dt);
        double last = job.horizon() - dt * Math.ceil(1 / perTime / dt);
        if (!untouched() || first < job.horizon() / 4 || last <= first) {
            return given.plain(given.selections()
                    .orElseGet(() -> noted(fitting(perTime * span(), span()), "for the system's rate of chaos")));
        }
        job.choices()
                .note("the particles are multiplied by " + Math.round(GROWTH) + " at time " + Numbers.brief(first)
                        + ", since the system forgets all that comes before");
        return new Shape(
                noted(fitting(1 + perTime * (last - first), last - first), "for the system's rate of chaos"),
                List.of(first, last),
                GROWTH,
                given.tries().orElse(1),
                true);
    }

    private int noted(int selections, String reason) {
        job.choices().note("the splitter selects " + selections + " times, " + reason);
        return selections;
    }
}
