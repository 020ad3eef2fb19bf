package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.along.Control;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Segmented;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * Chooses a population's settings from plain runs, unless the user gave them. The constants were set on two dozen noisy and chaotic
 * systems, as the manual's benchmarks say.
 *
 * @param foresight present if those runs have an emulator's forecasts
 * @param parting present for a deterministic system
 * @param length that of a plain run, in steps
 * @param particles about how many there will be
 */
record Tuner(
        PathRules rules,
        Recording plain,
        Optional<Foresight> foresight,
        Optional<Parting> parting,
        PathOptions given,
        boolean checked,
        double length,
        double particles) {
    /** A clone's move, as a share of the population's spread. */
    private static final double SIZE = 0.06;

    /** A larger population than this has less sampling error to hide a bias behind, and gets smaller moves. */
    private static final double MANY_PARTICLES = 10_000;

    /** An attractor with fewer directions has holes that a move could jump into, so moves shrink with it, down to the second number. */
    private static final double MANY_DIRECTIONS = 20;

    private static final double LEAST_SHARE = 0.12;

    /** A move may change the logarithm of its clone's importance by this much before the system's own chaos does. */
    private static final double LARGEST_EFFECT = 0.15;

    /** Clones of a deterministic system stay together for a while, so a gentler aim does better. */
    private static final double DETERMINISTIC_AIM = 0.85;

    /** The variance by which the logarithm of the importance grows from one selection to the next. */
    private static final double PER_SELECTION = 0.3;

    /** The change in height from one selection of a first passage to the next, in deviations. */
    private static final double STRIDE = 0.3;

    /** An event that this share of the plain runs reach needs no selection. */
    static final double COMMON = 0.1;

    /** In deviations. */
    private static final double FARTHEST_NORMAL = 6.5;

    /** The share of the population that looks for such a way; and that of a noisy one, even where a normal law would do. */
    private static final double EXPLORED_IF_FAR = 0.85;

    private static final double EXPLORED = 0.25;

    /** For a mean, it looks at heights up to this many times as far out as the level, since one burst may make the event. */
    private static final double BURST = 20;

    /** Selections begin this many parting times before the present says anything, and end the second number before the horizon. */
    private static final double HEAD_START = 1.5;

    private static final double TOO_LATE = 0.25;

    /** A passage must show this many parting times ahead, and with the second number as the variance of its chance's logarithm. */
    private static final double IN_TIME = 0.5;

    private static final double FORESEEN = 1.5;

    /** Splitting in advance needs an attractor with this many directions. A program's restart files show none. */
    private static final double FEWEST_DIRECTIONS = 10;

    /** It also needs this many particles, so that each group has a plain run. */
    private static final double FEWEST_TO_SPLIT = 4 * ParticleSystem.GROUPS;

    /** The advance, in parting times. With a longer one few branches keep their peak, and with half of one the kicks bias it. */
    private static final double ADVANCE = 0.8;

    /** A second large kick takes most of the tries from the last, so it must foresee this share of a final value's variance. */
    private static final double WORTH_A_KICK = 0.15;

    private static final int MOST_SELECTIONS = 2_000;

    /** From the user's settings alone: a fixed tilt on the observable or on its running sum, at evenly spaced times. */
    static Tuning given(PathRules rules, PathOptions given) {
        Grid grid = Grid.of(rules.simulator, 1);
        double tilt = Math.abs(given.tilt().orElseThrow());
        double first = rules.mean() ? rules.from : 0;
        int selections = given.selections().orElseGet(() -> ((Segmented) rules.simulator).rounds().length - 1);
        double interval = rules.jumps
                ? (grid.end() - first) / selections
                : Math.max(1, Math.rint((grid.end() - first) / selections));
        Importance fixed = particles -> new Importance.Logs(Vectors.of(
                particles,
                particle -> tilt
                        * (rules.mean()
                                ? rules.sign * particle.run.sum * rules.simulator.timeStep()
                                : particle.run.present)));
        Perturbation kicks = given.noise()
                .map(noise -> Perturbation.of(noise, new boolean[0]))
                .orElse(Perturbation.NONE);
        return new Tuning(
                () -> fixed,
                new Timetable(first + interval, interval, rules.end - interval / 2, 0, grid, 0),
                kicks,
                false,
                height -> true,
                grid.end(),
                tilt,
                selections,
                0,
                Optional.empty());
    }

    Tuning tuning() {
        if (given.tilt().isEmpty()
                && Arrays.stream(plain.at(plain.grid().cells(), Recording.OUTCOME))
                                .filter(height -> height >= top())
                                .count()
                        >= COMMON * plain.runs()) {
            return plainRuns();
        }
        if (rules.mean() || rules.from >= rules.end) {
            return atHorizon(Forecast.of(rules, plain));
        }
        return parting.isPresent() ? chaoticPassage() : noisyPassage();
    }

    private Tuning atHorizon(Forecast forecast) {
        Grid grid = plain.grid();
        double[] errors = forecast.errors();
        double centre = Moments.mean(forecast.ofPlain(0, grid.cells()));
        double variance = Math.max(errors[0] + Moments.variance(forecast.ofPlain(0, grid.cells())), Double.MIN_NORMAL);
        double top = top();
        double reach = (top - centre) * (parting.isPresent() ? DETERMINISTIC_AIM : 1);
        double tilt = given.tilt()
                .map(own -> Math.abs(own) * unit())
                .orElseGet(() -> unit()
                        * Numbers.rounded(
                                Math.max(0, Math.min(reach / variance, 1e3 / Math.sqrt(variance))) / unit(), 3));
        double[] aims = IntStream.range(0, rules.levels.thresholds())
                .mapToDouble(level -> rules.heights[rules.rank(level)])
                .filter(height -> height > centre)
                .sorted()
                .map(height -> centre + tilt * variance * (height - centre) / (top - centre))
                .toArray();
        Perturbation kicks = kicks(
                rules.mean()
                        ? tilt / (rules.end - rules.from)
                        : parting.filter(Parting::accumulates).isPresent() ? tilt : 0);
        if (aims.length == 0 || tilt == 0 || (parting.isPresent() && kicks.size() == 0)) {
            return plainRuns();
        }
        // Selections begin once the present says enough, and chaotic clones need time to part before that.
        double delay = parting.filter(Parting::chaotic)
                .map(found -> found.steps(kicks))
                .orElse(0.0);
        int telling = IntStream.range(0, grid.cells())
                .filter(point -> tilt * tilt * (variance - errors[point]) > PER_SELECTION)
                .findFirst()
                .orElse(grid.cells() - 1);
        int first = grid.point(grid.step(Math.max(0, telling - 1)) - HEAD_START * delay);
        // A level that a normal law would never reach may lie beyond a barrier, which a run can cross at any time and
        // then stay.
        boolean far = top - centre > FARTHEST_NORMAL * Math.sqrt(variance);
        double explored = far
                ? (rules.mean() ? EXPLORED_IF_FAR / 2 : EXPLORED_IF_FAR)
                : parting.isEmpty() && !rules.mean() ? EXPLORED : 0;
        int begun = explored > 0 ? 1 : Math.max(1, first);
        double wanted = grid.cell() * Math.max(1, (grid.cells() - telling) * PER_SELECTION / (tilt * tilt * variance));
        int selections = selections(grid.end() - grid.step(begun), explored > 0 ? Math.min(wanted, stride()) : wanted);
        int cells = Math.max(1, Math.round((float) (grid.cells() - begun) / selections));
        Timetable timetable = new Timetable(
                        grid.step(begun),
                        (double) grid.cell() * cells,
                        rules.end - Math.max(1, delay * TOO_LATE),
                        !far && first > grid.cells() / 3 ? grid.step(first) : 0,
                        grid,
                        Glimpse.LONGEST_LAG + 1)
                .fitting(particles * rules.simulator.dimension());
        double[] spread = DoubleStream.of(0, 0.5, 1)
                .map(share -> aims[(int) Math.round(share * (aims.length - 1))])
                .distinct()
                .toArray();
        Importance tilted = new AdaptiveTilt(forecast, errors, spread, top, far);
        Tuning tuning = tuning(
                () -> explored > 0 ? Importance.mixed(tilted, byHeight(), explored) : tilted,
                timetable,
                kicks,
                given.tilt().orElse(Numbers.rounded(tilt / unit(), 3)),
                selections);
        boolean allAlong = explored > 0 || rules.mean();
        return steered(tuning, grid.step(explored > 0 ? 1 : telling), allAlong ? 0 : forecast.foresees(WORTH_A_KICK));
    }

    private Tuning steered(Tuning tuning, double earliest, double worthwhile) {
        return foresight
                .map(seen -> seen.steered(tuning, parting, earliest, worthwhile, particles))
                .orElse(tuning);
    }

    /** A flat histogram of the present height. */
    private Importance byHeight() {
        double[] heights = rules.event.before().isPresent()
                ? plain.at(0, Recording.HEIGHT)
                : plain.heightsFrom(plain.grid().cells() / 5);
        Percentile quantile = new Percentile();
        double median = quantile.evaluate(heights, 50);
        double highest = rules.mean() ? median + BURST * (top() - median) : top();
        return new FlatHistogram(
                particles -> Vectors.of(particles, particle -> particle.run.instant),
                median,
                highest,
                rules.event.before().isPresent() ? 0 : quantile.evaluate(heights, 90) - median);
    }

    /** The steps in which a run's height changes by a small part of its spread, or of its way to the event. */
    private double stride() {
        Grid grid = plain.grid();
        boolean endsEarly = rules.event.before().isPresent();
        int first = endsEarly ? 0 : grid.cells() / 5;
        double way = (top() - Moments.mean(plain.at(first, Recording.HEIGHT))) / 10;
        double wanted = STRIDE * (endsEarly ? way : Math.min(Math.max(way, 0), plain.spread(first)));
        // Runs that have ended stand still, so only the first cell shows how fast they move.
        double change = endsEarly
                ? Math.sqrt(
                        Moments.variance(Vectors.less(plain.at(1, Recording.HEIGHT), 1, plain.at(0, Recording.HEIGHT)))
                                * grid.cell()
                                / Math.min(length, grid.step(1)))
                : plain.change(first, 1);
        int cells = 1;
        while (!endsEarly && cells < grid.cells() / 20 && plain.change(first, cells + 1) < wanted) {
            cells++;
        }
        return change > wanted || (endsEarly && change > 0)
                ? Math.min(grid.end() / 20.0, grid.cell() * Math.pow(wanted / change, 2))
                : (double) grid.cell() * cells;
    }

    private Tuning noisyPassage() {
        Grid grid = plain.grid();
        boolean endsEarly = rules.event.before().isPresent();
        int selections = selections(grid.end(), Math.max(rules.window / 30.0, stride()));
        double wanted = (double) grid.end() / selections;
        if (rules.window == 0 && (endsEarly || wanted < grid.cell() / 2.0)) {
            double interval = rules.jumps ? wanted : Math.max(1, Math.floor(wanted));
            return tuning(
                    this::byHeight,
                    new Timetable(interval, interval, rules.end - interval / 2, 0, grid, 0),
                    kicks(0),
                    0,
                    selections);
        }
        Prospects prospects = Prospects.of(Forecast.of(rules, plain));
        Tuning tuning = tuning(
                () -> new FlatHistogram(
                        prospects::luckiest,
                        prospects.centre(),
                        top() + prospects.deviations()[0],
                        2 * prospects.deviation()),
                onGrid(prospects, wanted, 0),
                kicks(0),
                0,
                selections);
        return steered(tuning, 0, 0);
    }

    private Tuning chaoticPassage() {
        Perturbation kicks = kicks(0);
        if (kicks.size() == 0 || !parting.orElseThrow().chaotic() || rules.event.endless()) {
            return plainRuns();
        }
        Prospects prospects = Prospects.of(Forecast.of(rules, plain));
        Perturbation limited = kicks(
                rules.window == 0
                        ? 0
                        : (top() - prospects.centre()) / Math.pow(prospects.deviation(), 2) / rules.window);
        double delay = parting.orElseThrow().steps(limited);
        double useful = IN_TIME * delay;
        if (prospects.foreseen(top(), useful) < FORESEEN) {
            return splitsInAdvance(ADVANCE * delay) ? plainRuns().inAdvance(limited, ADVANCE * delay) : plainRuns();
        }
        int selections = selections(
                plain.grid().end(),
                Math.min(delay / 6, prospects.forecast().reach() * plain.grid().cell() / 12.0));
        Tuning tuning = tuning(
                () -> prospects.expectedVisits(top(), useful),
                onGrid(prospects, (double) plain.grid().end() / selections, useful),
                limited,
                0,
                selections);
        Tuning steered = steered(tuning, tuning.timetable().first(), 0);
        int tries = steered.steering().map(Steering::tries).orElse(1);
        return tries > 1 && rules.window == 0 ? steered.by(() -> prospects.foreseenPeaks(top(), tries)) : steered;
    }

    /** Only for a peak of the observable itself, and for states that can be read and lie on an attractor with few holes. */
    private boolean splitsInAdvance(double advance) {
        Parting found = parting.orElseThrow();
        return found.directions() >= FEWEST_DIRECTIONS
                && !found.accumulates()
                && rules.window == 0
                && rules.event.reach().isEmpty()
                && rules.event.before().isEmpty()
                && !rules.event.returnTimes()
                && given.control().filter(Control::starts).isEmpty()
                && given.selections().map(own -> own == AdvanceSplitting.LEVELS).orElse(particles >= FEWEST_TO_SPLIT)
                && AdvanceSplitting.fits(rules, advance);
    }

    /** Selections on the grid, from when the time that counts comes into sight. */
    private Timetable onGrid(Prospects prospects, double interval, double delay) {
        Grid grid = plain.grid();
        int first = Math.max(1, grid.point(rules.from) - prospects.forecast().reach());
        return new Timetable(
                grid.step(first),
                grid.cell() * Math.max(1, Math.rint(interval / grid.cell())),
                rules.end - Math.max(1, delay),
                0,
                grid,
                Math.max(Glimpse.LONGEST_LAG, prospects.forecast().span()) + 1);
    }

    /** No selections at all. */
    private Tuning plainRuns() {
        return tuning(
                () -> particles -> new Importance.Logs(new double[particles.size()]),
                new Timetable(0, Math.ceil(plain.grid().end() / 20.0), -1, 0, plain.grid(), 0),
                given.control().filter(Control::starts).isPresent() ? kicks(0) : Perturbation.NONE,
                0,
                0);
    }

    /** The user's, or those that fit into some steps at about an interval. */
    private int selections(double steps, double interval) {
        return given.selections().orElse((int) Math.max(
                1,
                Math.min(
                        rules.jumps ? MOST_SELECTIONS : Math.min(steps, MOST_SELECTIONS),
                        Math.rint(steps / interval))));
    }

    /** @param stiffness the factor of {@link Parting#effect} in the logarithm of the importance */
    Perturbation kicks(double stiffness) {
        if (given.noise().isPresent()) {
            return Perturbation.of(
                    given.noise().get(), parting.map(Parting::driving).orElse(new boolean[0]));
        }
        // A final value's lineage is moved only a few times, and a passage's at the very states that make it, unless
        // an emulator chooses the moves long before.
        double size = SIZE
                * Math.min(1, Math.sqrt(Math.sqrt(MANY_PARTICLES / particles)))
                * (rules.mean() || parting.filter(Parting::accumulates).isPresent()
                        ? 1
                        : rules.from >= rules.end ? 1.5 : foresight.isPresent() ? 1 : 0.5);
        return parting.filter(Parting::chaotic)
                .map(found -> new Perturbation(
                        Numbers.rounded(
                                found.unit()
                                        * Math.min(
                                                size
                                                        * Math.max(
                                                                LEAST_SHARE,
                                                                Math.min(1, found.directions() / MANY_DIRECTIONS)),
                                                LARGEST_EFFECT / (stiffness * found.effect())),
                                2),
                        false,
                        found.driving()))
                .orElse(Perturbation.NONE);
    }

    private Tuning tuning(
            Supplier<Importance> importance, Timetable timetable, Perturbation kicks, double tilt, int selections) {
        return new Tuning(
                importance,
                timetable,
                kicks,
                checked,
                plain.plausible(top()),
                length,
                tilt,
                selections,
                0,
                Optional.empty());
    }

    /** A user's tilt is the factor of the observable's integral over time in a mean, and otherwise of the observable. */
    private double unit() {
        return rules.mean() ? (rules.end - rules.from) * rules.simulator.timeStep() : 1;
    }

    private double top() {
        return rules.heights[rules.heights.length - 1];
    }
}
