package dev.longshot.pipeline.internal.paths;

import dev.longshot.dynamics.Symmetry;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.report.Drawing;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.plan.KeptPaths;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/** How the event happens in the state itself: the composite of the kept paths beside the usual state, and a few routes. */
final class EventFigures {
    /** A state of up to this many values is drawn against time, and a larger one against position, at up to the second number of places. */
    private static final int FEW = 4;

    private static final int PLACES = 128;
    private static final int LEADS = 24;
    private static final int ROUTES = 3;
    private static final int FEWEST_PATHS = 3;
    private static final String ROUTES_CAPTION =
            "The paths to the event are divided into groups by likeness, and this is a typical one of each, with its group's share of the probability. Groups that look alike are one route.";

    /** Large states are read for no more paths than have about this many values. */
    private static final double MOST_VALUES = 2e8;

    private final KeptPaths kept;
    private final SystemConfig system;
    private final double threshold;
    private final boolean field;
    private final Optional<FieldMaps> maps;
    private final List<Track> event;
    private final List<Track> usual;

    /** The times before a path's end at which it is looked at, from the earliest to 0. */
    private final double[] leads;

    /** A path's observable and the values that are drawn, at its own times. Between those it is taken to be a line. */
    private record Track(double weight, double[] times, double[][] rows) {
        double end() {
            return times[times.length - 1];
        }

        double[] before(double lead) {
            double time = Math.max(times[0], end() - lead);
            int next = Math.min(times.length - 1, (int)
                    Arrays.stream(times).takeWhile(own -> own < time).count());
            return next == 0
                    ? rows[0]
                    : Vectors.less(
                            rows[next],
                            (times[next] - time) / (times[next] - times[next - 1]),
                            Vectors.less(rows[next], 1, rows[next - 1]));
        }
    }

    private EventFigures(KeptPaths kept, SystemConfig system, double threshold) {
        this.kept = kept;
        this.system = system;
        this.threshold = threshold;
        maps = FieldMaps.of(system.simulator());
        field = !system.opaque() && system.simulator().dimension() > FEW;
        List<PathSample.Path> beyond = kept.beyond(threshold);
        event = tracks(beyond);
        usual = tracks(kept.paths().subList(beyond.size(), kept.paths().size()));
        double span = event.isEmpty() ? 0 : new Percentile().evaluate(Vectors.of(event, Track::end), 50);
        leads = Vectors.tabulate(LEADS + 1, k -> span * Math.pow(1 - (double) k / LEADS, 2));
    }

    /** For the rarest threshold that is reliable, or else for the most common. */
    static List<Figure> of(KeptPaths kept, SystemConfig system) {
        int sign = kept.keeping().sign();
        return kept.thresholds().stream()
                .filter(level -> kept.beyond(level.threshold()).size() >= FEWEST_PATHS)
                .max(Comparator.comparing(Estimate::reliable)
                        .thenComparingDouble(level -> (level.reliable() ? sign : -sign) * level.threshold()))
                .map(level -> new EventFigures(kept, system, level.threshold()))
                .filter(figures -> !figures.event.isEmpty())
                .map(figures -> figures.maps
                        .map(figures::pictures)
                        .orElseGet(() -> List.of(figures.composite(), figures.routes())))
                .orElse(List.of());
    }

    private List<Track> tracks(List<PathSample.Path> paths) {
        int most = (int) Math.max(
                FEWEST_PATHS,
                Math.min(
                        500,
                        MOST_VALUES
                                / system.simulator().dimension()
                                / kept.keeping().times()));
        return new PathSample(paths, 0)
                .thinned(most, new double[] {Double.NEGATIVE_INFINITY}, 0.5).paths().stream()
                        .map(this::track)
                        .filter(track -> Arrays.stream(track.rows)
                                .allMatch(row -> row.length
                                        == 1
                                                + (system.opaque()
                                                        ? 0
                                                        : maps.map(FieldMaps::size)
                                                                .orElse(Math.min(
                                                                        PLACES,
                                                                        system.simulator()
                                                                                .dimension())))))
                        .toList();
    }

    /** A periodic field is turned so that its last state's largest value is in the middle, or its composite would be flat. */
    private Track track(PathSample.Path path) {
        List<PathPoint> points = path.last().path();
        double[] last = kept.store().get(path.last().state());
        int turn = turned()
                ? IntStream.range(0, last.length)
                                .reduce((one, other) -> last[other] > last[one] ? other : one)
                                .orElse(0)
                        + last.length / 2
                : 0;
        Optional<UnaryOperator<double[]>> drawn =
                maps.filter(any -> last.length > 0).map(own -> own.along(last));
        return new Track(
                path.weight(),
                Vectors.of(points, point -> point.step() * system.simulator().timeStep()),
                points.stream()
                        .map(point -> {
                            double[] state = kept.store().get(point.state());
                            if (drawn.isPresent() && state.length == last.length) {
                                return ArrayUtils.addFirst(drawn.get().apply(state), point.observable());
                            }
                            return Vectors.tabulate(
                                    1 + Math.min(PLACES, state.length),
                                    j -> j == 0 ? point.observable() : state[(place(j - 1) + turn) % state.length]);
                        })
                        .toArray(double[][]::new));
    }

    private boolean turned() {
        return field && system.simulator().symmetry() != Symmetry.NONE;
    }

    private int place(int index) {
        int dimension = system.simulator().dimension();
        return dimension <= PLACES ? index : (int) ((long) index * dimension / PLACES);
    }

    private Figure composite() {
        double mass = Moments.sum(usual, Track::weight);
        String rest = mass > 0.5 && mass < 2 ? "usual" : "short of the event";
        String caption = "The weighted mean of the kept paths that reach " + Numbers.exact(threshold)
                + ", beside that of the others"
                + (field || columns().length == 1 ? " with a band of one deviation." : ".")
                + (turned() ? " Each is turned so that its last state's largest value is in the middle." : "");
        return Figure.of(
                "composite",
                "The event beside the usual state",
                caption,
                () -> field ? profiles(rest) : histories(rest));
    }

    /** For each field the composite; and for the first, one path up to the event, and the routes. */
    private List<Figure> pictures(FieldMaps own) {
        double[] early = {leads[LEADS / 2], leads[3 * LEADS / 4], 0};
        List<String> times = Arrays.stream(early)
                .mapToObj(lead -> lead == 0 ? "event" : Numbers.brief(Numbers.rounded(lead, 2)) + " before")
                .toList();
        List<RouteGroups.Route> routes = RouteGroups.of(features(), Vectors.of(event, Track::weight), ROUTES);
        List<Figure> figures = new ArrayList<>();
        for (String name : own.fields()) {
            int index = own.fields().indexOf(name);
            figures.add(Figure.of(
                    index == 0 ? "composite" : "composite-" + (index + 1),
                    "The event beside the usual state: " + name,
                    "The weighted mean of the kept paths that reach " + Numbers.exact(threshold)
                            + (usual.isEmpty() ? "." : ", after that of the others.")
                            + (own.turns()
                                    ? " Each is shifted so that the peak of its last state is near the middle."
                                    : ""),
                    () -> own.panels(
                            index,
                            Stream.concat(usual.stream().limit(1).map(any -> "others"), times.stream())
                                    .toList(),
                            Stream.concat(
                                            usual.stream().limit(1).map(any -> mean(usual, 0, value -> value)),
                                            Arrays.stream(early).mapToObj(lead -> mean(event, lead, value -> value)))
                                    .map(EventFigures::values)
                                    .toList())));
        }
        figures.add(Figure.of(
                "one-event",
                "One event, and what comes before it",
                "Kept states of a typical path, up to the event.",
                () -> approach(own, event.get(routes.get(0).typical()))));
        figures.add(Figure.of(
                "distinct-routes",
                "Distinct routes",
                ROUTES_CAPTION,
                () -> own.panels(
                        0,
                        routes.stream()
                                .map(route -> Math.round(100 * route.share()) + "%")
                                .toList(),
                        routes.stream()
                                .map(route -> values(event.get(route.typical()).before(0)))
                                .toList())));
        return figures;
    }

    private Drawing approach(FieldMaps own, Track track) {
        int sign = kept.keeping().sign();
        int last = track.rows.length - 1;
        // A path's first half may hold a spin-up that goes further than the event does.
        int peak = sign * track.rows[last][0] >= sign * threshold
                ? last
                : IntStream.rangeClosed(last / 2, last)
                        .reduce((one, other) -> sign * track.rows[other][0] > sign * track.rows[one][0] ? other : one)
                        .orElseThrow();
        int apart = Math.max(1, track.rows.length / 32);
        List<Integer> shown = IntStream.of(4, 2, 1, 0)
                .map(k -> Math.max(0, peak - k * apart))
                .distinct()
                .boxed()
                .toList();
        return own.panels(
                0,
                shown.stream()
                        .map(k -> (k.equals(shown.get(0)) ? "at time " : "")
                                + Numbers.exact(Numbers.rounded(track.times[k], 4)))
                        .toList(),
                shown.stream().map(k -> values(track.rows[k])).toList());
    }

    private Drawing profiles(String rest) {
        Plot plot = Plot.linear("position", "state");
        if (!usual.isEmpty()) {
            double[] mean = values(mean(usual, 0, value -> value));
            band(plot, rest, positions(), mean, values(mean(usual, 0, value -> value * value)))
                    .line(rest, positions(), mean, Plot.BLACK);
        }
        for (int k : new int[] {LEADS / 2, 3 * LEADS / 4}) {
            plot.line(
                    Numbers.brief(Numbers.rounded(leads[k], 2)) + " before",
                    positions(),
                    values(mean(event, leads[k], value -> value)),
                    k == LEADS / 2 ? Plot.GREEN : Plot.BLUE);
        }
        return plot.line("at the event", positions(), values(mean(event, 0, value -> value)), Plot.ORANGE)
                .chart();
    }

    private Drawing histories(String rest) {
        Plot plot = Plot.linear("time to the end of a path", system.opaque() ? "Q" : "state");
        double[] times = Vectors.scaled(leads, -1);
        for (int column : columns()) {
            Color colour = Plot.COLOURS.get(Math.max(0, column - 1));
            BiFunction<List<Track>, DoubleUnaryOperator, double[]> along =
                    (tracks, term) -> Vectors.map(leads, lead -> mean(tracks, lead, term)[column]);
            if (!usual.isEmpty()) {
                double[] mean = along.apply(usual, value -> value);
                (columns().length == 1
                                ? band(plot, rest, times, mean, along.apply(usual, value -> value * value))
                                : plot)
                        .thin(name(column) + ", " + rest, times, mean, colour, true);
            }
            plot.line(name(column) + " in the event", times, along.apply(event, value -> value), colour);
        }
        return plot.chart();
    }

    private static Plot band(Plot plot, String name, double[] x, double[] mean, double[] squares) {
        double[] deviation = Vectors.tabulate(mean.length, j -> Math.sqrt(Math.max(0, squares[j] - mean[j] * mean[j])));
        return plot.band(
                name + " band", x, Vectors.less(mean, 1, deviation), Vectors.less(mean, -1, deviation), Plot.BLACK);
    }

    private Figure routes() {

        return Figure.of("distinct-routes", "Distinct routes", ROUTES_CAPTION, () -> {
            boolean plane = !field && columns().length > 1;
            Plot plot = field
                    ? Plot.linear("position", "state at the event")
                    : plane ? Plot.linear(name(1), name(2)) : Plot.linear("time", name(columns()[0]));
            List<RouteGroups.Route> routes = RouteGroups.of(features(), Vectors.of(event, Track::weight), ROUTES);
            for (int k = 0; k < routes.size(); k++) {
                Track track = event.get(routes.get(k).typical());
                IntFunction<double[]> column = j -> Vectors.of(List.of(track.rows), row -> row[j]);
                plot.line(
                        "route " + (k + 1) + ", "
                                + Math.round(100 * routes.get(k).share()) + "%",
                        field ? positions() : plane ? column.apply(1) : track.times,
                        field ? values(track.before(0)) : column.apply(plane ? 2 : columns()[0]),
                        Plot.COLOURS.get(k));
            }
            return plot.chart();
        });
    }

    /** Each path's values at a few leads, in units of their spread over all of those. */
    private double[][] features() {
        double[] some = IntStream.rangeClosed(1, 4)
                .mapToDouble(k -> leads[k * LEADS / 4])
                .toArray();
        List<List<double[]>> rows = event.stream()
                .map(track -> Arrays.stream(some).mapToObj(track::before).toList())
                .toList();
        double[] units = Vectors.tabulate(
                rows.get(0).get(0).length,
                j -> Math.sqrt(Moments.variance(rows.stream()
                        .flatMap(List::stream)
                        .mapToDouble(row -> row[j])
                        .toArray())));
        return rows.stream()
                .map(own -> Vectors.joined(
                        own, row -> Vectors.tabulate(units.length, j -> units[j] > 0 ? row[j] / units[j] : 0)))
                .toArray(double[][]::new);
    }

    private static double[] mean(List<Track> tracks, double lead, DoubleUnaryOperator term) {
        double total = Moments.sum(tracks, Track::weight);
        double[] mean = new double[tracks.get(0).rows[0].length];
        tracks.forEach(track -> Vectors.add(mean, track.weight / total, Vectors.map(track.before(lead), term)));
        return mean;
    }

    /** Those of a track's rows that are drawn against time. */
    private int[] columns() {
        return system.opaque()
                ? new int[] {0}
                : IntStream.rangeClosed(1, system.simulator().dimension()).toArray();
    }

    private String name(int column) {
        return column == 0
                ? "Q"
                : system.names().variables().isEmpty()
                        ? "x" + (column - 1)
                        : system.names().variables().get(column - 1);
    }

    private double[] positions() {
        return Vectors.tabulate(Math.min(PLACES, system.simulator().dimension()), this::place);
    }

    private static double[] values(double[] row) {
        return Arrays.copyOfRange(row, 1, row.length);
    }
}
