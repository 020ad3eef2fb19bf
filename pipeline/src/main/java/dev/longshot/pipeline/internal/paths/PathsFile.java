package dev.longshot.pipeline.internal.paths;

import dev.longshot.dynamics.StateShape;
import dev.longshot.models.internal.state.FieldFiles;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.plan.KeptPaths;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** {@code paths.nc}. It holds one state at a time in memory. */
final class PathsFile implements AtomicFiles.Content {
    private static final String PATH = "path";
    private static final String TIME = "time";
    private static final String POSITION = "variable";

    private static final Map<String, String> MEANINGS = Map.of(
            PathsLayout.WEIGHT, "probability that the path stands for",
            PathsLayout.OUTCOME, "value that is held against the thresholds",
            PathsLayout.ANCESTOR, "first run that the path descends from",
            PathsLayout.END_TIME, "model time at which the path ends",
            PathsLayout.END_OBSERVABLE, "observable where the path ends",
            PathsLayout.END_STATE, "state where the path ends",
            PathsLayout.OBSERVABLE, "observable",
            PathsLayout.STATE, "state");

    private final KeptPaths kept;
    private final SystemConfig system;
    private final double[] steps;
    private final PathsLayout layout;

    /** Those of a state. */
    private final List<String> dimensions;

    private final List<Integer> lengths;

    PathsFile(KeptPaths kept, SystemConfig system) {
        this.kept = kept;
        this.system = system;
        steps = kept.steps();
        Optional<StateShape> shape = system.simulator().stateShape();
        dimensions = shape.map(FieldFiles::dimensions).orElse(List.of(POSITION));
        lengths =
                shape.map(StateShape::lengths).orElse(List.of(system.simulator().dimension()));
        List<PathsLayout.Variable> variables = new ArrayList<>();
        Stream.of(
                        PathsLayout.WEIGHT,
                        PathsLayout.OUTCOME,
                        PathsLayout.ANCESTOR,
                        PathsLayout.END_TIME,
                        PathsLayout.END_OBSERVABLE)
                .forEach(name -> variables.add(new PathsLayout.Variable(
                        name,
                        name.equals(PathsLayout.ANCESTOR) ? NetcdfWriter.Type.I4 : NetcdfWriter.Type.F8,
                        List.of(),
                        List.of())));
        variables.add(new PathsLayout.Variable(
                PathsLayout.OBSERVABLE, NetcdfWriter.Type.F8, List.of(TIME), List.of(steps.length)));
        if (!system.opaque()
                && kept.paths().stream().anyMatch(path -> path.last().state().length > 0)) {
            NetcdfWriter.Type type = kept.keeping().spills() ? NetcdfWriter.Type.F4 : NetcdfWriter.Type.F8;
            if (kept.paths().stream().anyMatch(path -> path.last().step() != steps[steps.length - 1])) {
                variables.add(new PathsLayout.Variable(PathsLayout.END_STATE, type, dimensions, lengths));
            }
            variables.add(new PathsLayout.Variable(
                    PathsLayout.STATE,
                    type,
                    Stream.concat(Stream.of(TIME), dimensions.stream()).toList(),
                    Stream.concat(Stream.of(steps.length), lengths.stream()).toList()));
        }
        layout = new PathsLayout(
                kept.paths().size(),
                steps.length,
                variables,
                system.names().variables(),
                shape.map(StateShape::fields).orElse(null));
    }

    PathsLayout layout() {
        return layout;
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
        header(out);
        double timeStep = system.simulator().timeStep();
        out.write(NetcdfWriter.Type.F8.encode(Vectors.scaled(steps, timeStep)));
        Map<Long, Integer> ancestors = new HashMap<>();
        for (PathSample.Path path : kept.paths()) {
            PathPoint[] points = new PathPoint[steps.length];
            path.last().path().stream()
                    .filter(PathPoint::regular)
                    .forEach(point -> points[Arrays.binarySearch(steps, point.step())] = point);
            for (PathsLayout.Variable variable : layout.variables()) {
                NetcdfWriter.Type type = variable.type();
                if (variable.name().equals(PathsLayout.STATE)) {
                    for (PathPoint point : points) {
                        out.write(type.encode(state(point)));
                    }
                } else {
                    out.write(type.encode(
                            switch (variable.name()) {
                                case PathsLayout.WEIGHT -> new double[] {path.weight()};
                                case PathsLayout.OUTCOME ->
                                    new double[] {kept.keeping().sign() * path.height()};
                                case PathsLayout.ANCESTOR ->
                                    new double[] {ancestors.computeIfAbsent(path.ancestor(), any -> ancestors.size())};
                                case PathsLayout.END_TIME ->
                                    new double[] {path.last().step() * timeStep};
                                case PathsLayout.END_OBSERVABLE ->
                                    new double[] {path.last().observable()};
                                case PathsLayout.END_STATE -> state(path.last());
                                default ->
                                    Vectors.tabulate(
                                            points.length,
                                            k -> points[k] == null ? Double.NaN : points[k].observable());
                            }));
                }
            }
        }
    }

    private double[] state(@Nullable PathPoint point) {
        double[] state = point == null ? new double[0] : kept.store().get(point.state());
        return state.length == system.simulator().dimension()
                ? state
                : Vectors.tabulate(system.simulator().dimension(), any -> Double.NaN);
    }

    private void header(OutputStream out) throws IOException {
        NetcdfWriter writer = new NetcdfWriter(PATH, layout.paths());
        writer.dimension(TIME, steps.length);
        layout.variable(PathsLayout.STATE)
                .ifPresent(state -> IntStream.range(0, lengths.size())
                        .forEach(k -> writer.dimension(dimensions.get(k), lengths.get(k))));
        writer.add(new NetcdfWriter.Variable(
                TIME, NetcdfWriter.Type.F8, List.of(TIME), Map.of("long_name", "model time", "units", "1"), false));
        for (PathsLayout.Variable variable : layout.variables()) {
            Map<String, String> attributes = new HashMap<>(
                    Map.of("long_name", Objects.requireNonNull(MEANINGS.get(variable.name())), "units", "1"));
            if (variable.dimensions().contains(POSITION) && !layout.names().isEmpty()) {
                attributes.put("variable_names", String.join(" ", layout.names()));
            }
            if (variable.dimensions().containsAll(dimensions) && layout.fields() != null) {
                attributes.put("field_names", String.join(" ", layout.fields()));
            }
            writer.add(new NetcdfWriter.Variable(
                    variable.name(),
                    variable.type(),
                    Stream.concat(Stream.of(PATH), variable.dimensions().stream())
                            .toList(),
                    attributes,
                    !variable.dimensions().isEmpty()));
        }
        writer.writeHeader(
                Map.of(
                        "Conventions",
                        "CF-1.8",
                        "title",
                        "Weighted paths of " + system.equations(),
                        "source",
                        "Longshot " + Version.current(),
                        "history",
                        "Written by longshot run",
                        "tail",
                        kept.keeping().sign() > 0 ? "upper" : "lower",
                        "comment",
                        "The weights of the paths whose outcome is at or beyond a level add up to an estimate of its probability."),
                out);
    }

    /** The length of the file. */
    long bytes() {
        ByteArrayOutputStream head = new ByteArrayOutputStream();
        Uncheck.run(() -> header(head));
        return head.size()
                + (long) steps.length * Double.BYTES
                + layout.paths()
                        * layout.variables().stream()
                                .mapToLong(PathsLayout.Variable::bytes)
                                .sum();
    }
}
