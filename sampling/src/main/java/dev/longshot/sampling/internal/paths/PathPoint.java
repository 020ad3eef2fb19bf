package dev.longshot.sampling.internal.paths;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A point of a path, and those before it. Clones share the points of their common past.
 *
 * @param state its handle in a {@link StateStore}
 * @param regular whether it is at one of the times that all paths have; only the last may be at another
 */
public record PathPoint(
        double step,
        double observable,
        double[] state,
        boolean regular,
        @Nullable PathPoint earlier) {
    private static final int COLUMNS = 5;

    /** The whole path, from its start. */
    public List<PathPoint> path() {
        List<PathPoint> points = new ArrayList<>();
        for (PathPoint point = this; point != null; point = point.earlier) {
            points.add(point);
        }
        Collections.reverse(points);
        return points;
    }

    /** The handles along some paths. */
    public static Set<Double> handles(List<? extends @Nullable PathPoint> ends) {
        Set<Double> handles = new HashSet<>();
        distinct(ends, new IdentityHashMap<>()).stream()
                .filter(point -> point.state.length > 0)
                .forEach(point -> handles.add(point.state[0]));
        return handles;
    }

    /** Writes some paths as three arrays, each point once. This layout is a file format. */
    public static void write(List<? extends @Nullable PathPoint> ends, Consumer<double[]> out) {
        IdentityHashMap<PathPoint, Integer> places = new IdentityHashMap<>();
        List<PathPoint> points = distinct(ends, places);
        double[] table = new double[COLUMNS * points.size()];
        double[] values =
                new double[points.stream().mapToInt(point -> point.state.length).reduce(0, Math::addExact)];
        for (int i = 0, next = 0; i < points.size(); i++) {
            PathPoint point = points.get(i);
            double[] row = {
                places.getOrDefault(point.earlier, -1),
                point.step,
                point.observable,
                point.regular ? 1 : 0,
                point.state.length
            };
            System.arraycopy(row, 0, table, COLUMNS * i, COLUMNS);
            System.arraycopy(point.state, 0, values, next, point.state.length);
            next += point.state.length;
        }
        out.accept(table);
        out.accept(values);
        out.accept(
                ends.stream().mapToDouble(end -> places.getOrDefault(end, -1)).toArray());
    }

    /** Reads the last points of those paths. */
    public static List<@Nullable PathPoint> read(Supplier<double[]> in) {
        double[] table = in.get();
        double[] values = in.get();
        PathPoint[] points = new PathPoint[table.length / COLUMNS];
        for (int i = 0, next = 0; i < points.length; i++) {
            int row = COLUMNS * i;
            double[] state = Arrays.copyOfRange(values, next, next + (int) table[row + 4]);
            points[i] = new PathPoint(
                    table[row + 1],
                    table[row + 2],
                    state,
                    table[row + 3] != 0,
                    table[row] < 0 ? null : points[(int) table[row]]);
            next += state.length;
        }
        List<@Nullable PathPoint> ends = new ArrayList<>();
        for (double place : in.get()) {
            ends.add(place < 0 ? null : points[(int) place]);
        }
        return ends;
    }

    /** Each point once, after the one before it. */
    @SuppressWarnings("NonApiType") // Points are told apart by identity.
    private static List<PathPoint> distinct(
            List<? extends @Nullable PathPoint> ends, IdentityHashMap<PathPoint, Integer> places) {
        List<PathPoint> points = new ArrayList<>();
        Deque<PathPoint> unseen = new ArrayDeque<>();
        for (PathPoint end : ends) {
            for (PathPoint point = end; point != null && !places.containsKey(point); point = point.earlier) {
                unseen.push(point);
            }
            while (!unseen.isEmpty()) {
                places.put(unseen.element(), points.size());
                points.add(unseen.pop());
            }
        }
        return points;
    }
}
