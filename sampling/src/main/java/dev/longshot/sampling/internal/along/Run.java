package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Packet;
import dev.longshot.sampling.internal.paths.PathPoint;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** One particle: its state, and what its path has done so far. Times are in steps. It is for one thread. */
public final class Run {
    /** How it stands. */
    public enum Fate {
        GOING,
        /** It has reached every level. */
        HIT,
        /** It has entered the region that ends a run. */
        FELL,
        /** It has come to the horizon. */
        EXPIRED,
        /** Its unlikely draws, or the noise on a clone, have made its observable infinite or NaN. */
        BLEW_UP
    }

    /** The first passage of one level, and those before it. */
    record Arrival(
            int level,
            double at,
            double overshoot,
            @Nullable Arrival earlier) {}

    /** A point of the path, and those before it. Copies share them. */
    record Trace(double at, double[] values, @Nullable Trace earlier) {}

    public double[] state;

    /** The first run that it descends from. */
    public int founder;

    public Fate fate = Fate.GOING;
    public double at;
    public double observable;

    /** The last values of the system's own observable, where the event is of their mean; the oldest is overwritten. */
    double[] window = {};

    /** The height of its present state without that averaging, and its integral over the steps so far. */
    public double instant;

    public double integral;

    /** Whether it descends from a perturbed clone, so that a blow-up is no fault of the user's model. */
    public boolean perturbed;

    /** The height of its present state. */
    public double present;

    /** From 0 if its present state lies where a run ends as a miss. */
    public double fall;

    /** The observable's sum over the steps that count towards a mean. */
    public double sum;

    /** The greatest height so far; or the mean's, once that is known. */
    public double height = Double.NEGATIVE_INFINITY;

    /** How many levels it has reached, and how many of those have been tallied. */
    public int reached;

    public int tallied;

    @Nullable
    Arrival arrival;

    /** Null unless the path is kept. */
    @Nullable
    Trace trace;

    /** Null unless it is followed for the weighted sample; and then the next step at which it is recorded. */
    @Nullable
    PathPoint kept;

    double keptAgain;

    /** For a jump process that is followed, the state before its last move. */
    double[] left = {};

    /** For adaptive multilevel splitting: the reaction coordinate, which is at its highest whenever the run is paused. */
    double coordinate;

    /** For a splitter: the logarithm of the probability that it stands for. */
    public double logWeight;

    /** For the training samples: its last entry, and the moves after which it is due for another. */
    int entry = -1;

    double due;
    double gap;

    Run(double[] state, int founder) {
        this.state = state;
        this.founder = founder;
    }

    public boolean going() {
        return fate == Fate.GOING;
    }

    /** The observable of its present state, whatever the window. */
    public double unaveraged() {
        return window.length == 0 ? observable : window[Math.floorMod((long) at - 1, window.length)];
    }

    /** The same past, with a state of its own. */
    public Run copy(double[] own) {
        Run copy = new Run(own, founder);
        copy.fate = fate;
        copy.at = at;
        copy.observable = observable;
        copy.window = window.length == 0 ? window : window.clone();
        copy.instant = instant;
        copy.integral = integral;
        copy.perturbed = perturbed;
        copy.present = present;
        copy.fall = fall;
        copy.sum = sum;
        copy.height = height;
        copy.reached = reached;
        copy.tallied = tallied;
        copy.arrival = arrival;
        copy.trace = trace;
        copy.kept = kept;
        copy.keptAgain = keptAgain;
        copy.left = left;
        copy.coordinate = coordinate;
        copy.logWeight = logWeight;

        copy.entry = entry;
        copy.due = due;
        copy.gap = gap;
        return copy;
    }

    /** Writes runs without their states. Their first passages must have been tallied, and how one ended is not kept. This layout is a file format. */
    public static void write(Packet packet, List<Run> runs) {
        IdentityHashMap<Trace, Integer> places = new IdentityHashMap<>();
        List<double[]> points = new ArrayList<>();
        packet.addAll(
                runs,
                (own, run) -> own.add(
                                run.founder,
                                run.going() ? 1 : 0,
                                run.at,
                                run.observable,
                                run.instant,
                                run.integral,
                                run.perturbed ? 1 : 0,
                                run.present,
                                run.fall,
                                run.sum,
                                run.height,
                                run.reached,
                                run.logWeight,
                                place(run.trace, places, points))
                        .add(run.window));
        packet.add(points.stream().flatMapToDouble(Arrays::stream).toArray()).add(points.size());
    }

    /** Reads them, and gives them their states. */
    public static List<Run> read(Packet packet, List<double[]> states) {
        List<double[][]> rows = packet.nextAll(own -> new double[][] {own.next(), own.next()});
        double[] flat = packet.next();
        Trace[] points = new Trace[(int) packet.next()[0]];
        for (int i = 0; i < points.length; i++) {
            double[] row = Arrays.copyOfRange(
                    flat, i * (flat.length / points.length), (i + 1) * (flat.length / points.length));
            points[i] =
                    new Trace(row[1], Arrays.copyOfRange(row, 2, row.length), row[0] < 0 ? null : points[(int) row[0]]);
        }
        return IntStream.range(0, rows.size())
                .mapToObj(i -> read(rows.get(i), states.get(i), points))
                .toList();
    }

    private static Run read(double[][] row, double[] state, Trace[] points) {
        PrimitiveIterator.OfDouble next = Arrays.stream(row[0]).iterator();
        Run run = new Run(state, (int) next.nextDouble());
        run.fate = next.nextDouble() != 0 ? Fate.GOING : Fate.EXPIRED;
        run.at = next.nextDouble();
        run.observable = next.nextDouble();
        run.instant = next.nextDouble();
        run.integral = next.nextDouble();
        run.perturbed = next.nextDouble() != 0;
        run.present = next.nextDouble();
        run.fall = next.nextDouble();
        run.sum = next.nextDouble();
        run.height = next.nextDouble();
        run.reached = (int) next.nextDouble();
        run.tallied = run.reached;
        run.logWeight = next.nextDouble();
        int point = (int) next.nextDouble();
        run.trace = point < 0 ? null : points[point];
        run.window = row[1];
        return run;
    }

    /** The index of a path's last point among those that are written, each once and after the one before it; −1 for none. */
    private static int place(@Nullable Trace last, IdentityHashMap<Trace, Integer> places, List<double[]> points) {
        Deque<Trace> unwritten = new ArrayDeque<>();
        for (Trace point = last; point != null && !places.containsKey(point); point = point.earlier) {
            unwritten.push(point);
        }
        for (Trace point : unwritten) {
            places.put(point, points.size());
            points.add(MathArrays.concatenate(
                    new double[] {places.getOrDefault(point.earlier, -1), point.at}, point.values));
        }
        return places.getOrDefault(last, -1);
    }
}
