package dev.longshot.datasets;

import dev.longshot.datasets.internal.StateTable;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs of a system whose state is one or more fields on a grid, in any file that {@link StateFile} reads. The fields may be one array, or a
 * variable each. Named dimensions may come in any order, as in (time, member, lat, lon). Unnamed ones must be [run, time, state…] or [time, state…].
 *
 * @param dimensions the names of a state's dimensions, the slowest first
 * @param lengths theirs
 * @param fields the names of the fields; if there are several, one of the dimensions counts them
 * @param fieldsAt the index of that dimension
 * @param constants gives a state with the values that never change, and NaN elsewhere. A file may lack those values, as it does under a land mask
 */
public record FieldFile(
        List<String> dimensions,
        List<Integer> lengths,
        List<String> fields,
        int fieldsAt,
        Supplier<double[]> constants) {
    /** About this many values are read at a time. */
    private static final int SLAB = 1 << 22;

    /**
     * Unbroken runs of equal length, by run and then by time. Those that would fill much of the memory are copied to a temporary file, and
     * each state is then read when it is asked for. The states must not be changed.
     *
     * @param arrayName which array or variable, perhaps with a slice; needed only if the file holds several, and not one for each field
     * @param even whether to refuse times that are not evenly spaced
     * @throws DataFileException if the file cannot be read, the array is missing or ambiguous, a value is missing, or the states have another shape
     */
    public List<List<double[]>> runs(Path file, @Nullable String arrayName, boolean even) {
        Function<Catalogue, List<List<double[]>>> reader = catalogue -> runs(catalogue, arrayName, even);
        return Heap.guard(
                file,
                () -> VariableFile.read(file, reader)
                        .or(() -> ArrayFile.variables(file, reader))
                        .orElseGet(() -> Arrays.stream(StateFile.runs(file, arrayName, size()))
                                .map(List::of)
                                .toList()));
    }

    private List<List<double[]>> runs(Catalogue catalogue, @Nullable String name, boolean even) {
        boolean apart = name == null
                && fields.stream().allMatch(field -> catalogue.find(field).isPresent());
        List<Part> parts = apart
                ? fields.stream()
                        .map(field -> part(catalogue.named(field), true))
                        .toList()
                : List.of(part(catalogue.named(name), false));
        Part first = parts.get(0);
        for (Part part : parts) {
            if (part.runs() != first.runs() || part.times() != first.times()) {
                throw part.selection.refusal("has other runs or times than "
                        + first.selection.variable().outline());
            }
        }
        if (even) {
            StateFile.requireEven(
                    catalogue.file(), VariableStates.times(catalogue, apart ? fields.get(0) : name), first.times());
        }
        StateTable table = StateTable.of(
                first.runs(), first.times(), size(), cause -> new DataFileException(catalogue.file(), cause));
        Gaps gaps = new Gaps(catalogue.file());
        int each = Math.max(1, SLAB / size());
        for (int run = 0; run < first.runs(); run++) {
            for (int time = 0; time < first.times(); time += each) {
                double[][] states = new double[Math.min(each, first.times() - time)][size()];
                for (int field = 0; field < parts.size(); field++) {
                    place(parts.get(field).read(run, time, states.length), field, parts.size(), states);
                }
                for (int k = 0; k < states.length; k++) {
                    table.add(gaps.filled(states[k], run, time + k));
                }
            }
        }
        return table.runs();
    }

    /** Copies the rows of one of some parts into their states. */
    private void place(double[][] rows, int part, int parts, double[][] states) {
        int each = rows.length / states.length;
        int width = rows[0].length;
        int unbroken = lengths.stream().skip(fieldsAt + 1L).reduce(1, (a, b) -> a * b);
        for (int row = 0; row < rows.length; row++) {
            for (int column = 0; column < width; column++) {
                int index = row % each * width + column;
                states[row / each][
                                parts == 1 ? index : (index / unbroken * parts + part) * unbroken + index % unbroken] =
                        rows[row][column];
            }
        }
    }

    private int size() {
        return lengths.stream().reduce(1, (a, b) -> a * b);
    }

    /**
     * A variable, and what its axes run over.
     *
     * @param outer those of the runs, and last that of the times
     * @param inner those within a state, in the state's order
     */
    private record Part(Hyperslab selection, List<Integer> outer, List<Integer> inner) {
        int runs() {
            return Math.toIntExact(outer.stream()
                    .limit(outer.size() - 1L)
                    .mapToLong(selection::count)
                    .reduce(1, (a, b) -> a * b));
        }

        int times() {
            return Math.toIntExact(selection.count(outer.get(outer.size() - 1)));
        }

        double[][] read(int run, int time, int count) {
            Hyperslab slab = selection;
            long index = time;
            long later = run;
            for (int place = outer.size() - 1; place >= 0; place--) {
                Range range = selection.ranges().get(outer.get(place));
                if (place < outer.size() - 1) {
                    index = later % range.count();
                    later /= range.count();
                }
                slab = slab.with(
                        outer.get(place),
                        new Range(range.index(index), range.step(), place == outer.size() - 1 ? count : 1));
            }
            return ChunkReader.rowsWithGaps(
                    slab, Stream.concat(outer.stream(), inner.stream()).toList());
        }
    }

    /** @param alone whether it holds one field, and not the whole state */
    private Part part(Hyperslab selection, boolean alone) {
        List<Integer> wanted = IntStream.range(0, lengths.size())
                .filter(k -> lengths.get(k) > 1 && !(alone && fields.size() > 1 && k == fieldsAt))
                .boxed()
                .toList();
        List<Role> roles = selection.coordinates().roles();
        List<Integer> open = selection.axes().stream()
                .filter(axis -> !VariableStates.countsStates(roles.get(axis)))
                .toList();
        List<Integer> inner = matched(selection, open, wanted)
                .orElseThrow(() -> selection.refusal("does not fit this system, which needs [times, " + outline(wanted)
                        + "] or [runs, times, " + outline(wanted) + "]"));
        List<Integer> outer = selection.axes().stream()
                .filter(axis -> !inner.contains(axis))
                .sorted(Comparator.comparingInt(axis -> VariableStates.depth(roles.get(axis))))
                .toList();
        long unknown = outer.stream().filter(open::contains).count();
        if (outer.isEmpty()
                || (unknown > 0 && outer.size() > 2)
                || outer.stream()
                        .anyMatch(axis -> roles.get(axis) == Role.POSITION
                                || !plain(selection, axis)
                                        .equals(Role.plain(selection
                                                .variable()
                                                .dimensions()
                                                .get(axis)
                                                .name())))) {
            throw selection.refusal("must have times, and perhaps runs, beside a state's [" + outline(wanted)
                    + "]; name a part of it, or give the system the shape of its states");
        }
        return new Part(selection, outer, inner);
    }

    /** The axes that a state's dimensions name; and for the other dimensions, the last of the other axes. One flat axis also serves. */
    private Optional<List<Integer>> matched(Hyperslab selection, List<Integer> open, List<Integer> wanted) {
        int values = wanted.stream().map(lengths::get).reduce(1, (a, b) -> a * b);
        if (!open.isEmpty() && selection.count(open.get(open.size() - 1)) == values) {
            return Optional.of(List.of(open.get(open.size() - 1)));
        }
        List<Optional<Integer>> named = wanted.stream()
                .map(k -> open.stream()
                        .filter(axis -> plain(selection, axis).equals(plain(dimensions.get(k))))
                        .findFirst())
                .toList();
        Deque<Integer> others = open.stream()
                .filter(axis -> !named.contains(Optional.of(axis)))
                .collect(Collectors.toCollection(ArrayDeque::new));
        List<Integer> inner = new ArrayList<>();
        for (int k = wanted.size() - 1; k >= 0; k--) {
            Optional<Integer> axis = named.get(k).or(() -> Optional.ofNullable(others.pollLast()));
            if (axis.isEmpty()
                    || inner.contains(axis.get())
                    || selection.count(axis.get()) != lengths.get(wanted.get(k))) {
                return Optional.empty();
            }
            inner.add(0, axis.get());
        }
        return Optional.of(inner);
    }

    private static String plain(Hyperslab selection, int axis) {
        return plain(selection.variable().dimensions().get(axis).name());
    }

    /** The usual names of the Earth's axes stand for x, y and z. */
    private static String plain(String name) {
        return Role.plain(name)
                .replaceFirst("^lon(gitude)?$", "x")
                .replaceFirst("^lat(itude)?$", "y")
                .replaceFirst("^(p?lev(el)?|depth|height)$", "z");
    }

    private String outline(List<Integer> wanted) {
        return wanted.stream()
                .map(k -> dimensions.get(k) + " = " + lengths.get(k))
                .collect(Collectors.joining(", "));
    }

    /** Fills in the values that the first state lacks, which every state must then lack. */
    private final class Gaps {
        private final Path file;
        private int @Nullable [] masked;
        private double[] values = {};

        Gaps(Path file) {
            this.file = file;
        }

        double[] filled(double[] state, int run, int time) {
            if (masked == null) {
                masked = IntStream.range(0, state.length)
                        .filter(j -> Double.isNaN(state[j]))
                        .toArray();
                values = masked.length == 0 ? values : constants.get();
            }
            for (int j : masked) {
                state[j] = Double.isNaN(state[j]) ? values[j] : Double.NaN;
            }
            for (int j = 0; j < state.length; j++) {
                if (Double.isNaN(state[j])) {
                    throw new DataFileException(
                            file,
                            "value " + j + " of the state at time index " + time + " of run " + run
                                    + ", counting from 0, is missing here or in the first state; only a mask may be missing, which is the same at all times and which the system holds constant");
                }
            }
            return state;
        }
    }
}
