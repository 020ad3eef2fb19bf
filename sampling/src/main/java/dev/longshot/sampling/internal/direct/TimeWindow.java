package dev.longshot.sampling.internal.direct;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Levels;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses from a pilot when to begin averaging, and the levels at which drift is looked for. */
final class TimeWindow {

    /** The shares of the pilot that end beyond the common levels. A drift shows far sooner there than at a rare one. */
    private static final double[] COMMON = {0.2, 0.02};

    /** The starts that are tried are the multiples of the horizon over this. */
    private static final int PARTS = 20;

    /** A pilot cannot see a drift in a shorter window than that which this part begins. */
    private static final int LATEST_PART = 13;

    private static final int FEWEST_READINGS = 4;

    /** In a stationary regime a run is as likely to fall as to rise, so this many do not all go one way by chance. */
    private static final int FEWEST_MOVING = 20;

    private TimeWindow() {}

    /** Whether the observable only ever rises, or only ever falls, as it does for an event along the path. */
    static boolean accumulates(Histories pilot) {
        long rising = runsThatMove(pilot.values(), 1);
        long falling = runsThatMove(pilot.values(), -1);
        return Math.min(rising, falling) == 0 && Math.max(rising, falling) >= FEWEST_MOVING;
    }

    private static long runsThatMove(double[][] values, int sign) {
        return IntStream.range(0, values[0].length)
                .filter(run -> IntStream.range(1, values.length)
                        .anyMatch(time -> sign * (values[time][run] - values[time - 1][run]) > 0))
                .count();
    }

    /** The thresholds, and then the common levels. */
    static Levels levels(Event event, Histories pilot) {
        Stream<Double> common = DoubleStream.of(COMMON)
                .mapToObj(share -> pilot.levelReachedBy((int) Math.ceil(share * pilot.runs()), event.side()));
        List<Double> all =
                Stream.concat(event.thresholds().stream(), common).distinct().toList();
        return new Levels(new Event(event.side(), all), event.thresholds().size());
    }

    /**
     * The time from which to average; nothing if the tail is not stationary. The main runs are more precise than the pilot, and their
     * tail is further out. So it is twice the time from which the pilot shows no drift, which squares what is left of an exponential
     * approach; or halfway from there to the horizon, if that is sooner.
     */
    static Optional<Double> start(Event event, Histories pilot) {
        Event levels = levels(event, pilot).all();
        double horizon = pilot.times()[pilot.times().length - 1];
        for (int part = 1; part <= LATEST_PART; part++) {
            double settled = horizon * part / PARTS;
            double from = Numbers.rounded(Math.min(2 * settled, (settled + horizon) / 2), 4);
            if (readings(pilot, from) >= FEWEST_READINGS
                    && Visits.of(pilot.values(), levels, new Contrasts(readings(pilot, settled))).stream()
                            .allMatch(visits -> visits.drift() == 0)) {
                return Optional.of(from);
            }
        }
        return Optional.empty();
    }

    /** By what factor averaging from a time on lowers the variance, at the rarest level that the pilot knows well. */
    static double gain(Event event, Histories pilot, double from) {
        double level = pilot.levelReachedBy((int) Math.ceil(COMMON[COMMON.length - 1] * pilot.runs()), event.side());
        Visits visits = Visits.of(
                        pilot.values(), new Event(event.side(), List.of(level)), new Contrasts(readings(pilot, from)))
                .get(0);
        return (pilot.runs() / visits.sum() - 1) / (pilot.runs() / visits.carriers() - 1);
    }

    /** The steps at which runs are read: those of the pilot, from a time on. */
    static int[] steps(Histories pilot, double from, double timeStep) {
        return Arrays.stream(pilot.times())
                .skip(pilot.times().length - (long) readings(pilot, from))
                .mapToInt(time -> (int) Math.round(time / timeStep))
                .toArray();
    }

    private static int readings(Histories pilot, double from) {
        return (int) Arrays.stream(pilot.times())
                .filter(time -> time >= from * (1 - 1e-12))
                .count();
    }
}
