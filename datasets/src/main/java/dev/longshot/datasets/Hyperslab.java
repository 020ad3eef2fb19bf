package dev.longshot.datasets;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The part of a variable that is to be read.
 *
 * @param ranges one for each of its dimensions
 */
record Hyperslab(Catalogue catalogue, Variable variable, List<Range> ranges) {
    static Hyperslab whole(Catalogue catalogue, Variable variable) {
        List<Range> ranges = variable.dimensions().stream()
                .map(dimension -> Range.all(dimension.length()))
                .toList();
        Hyperslab whole = new Hyperslab(catalogue, variable, ranges);
        if (variable.content() instanceof Variable.Unreadable unreadable) {
            throw new DataFileException(catalogue.file(), "'" + variable.name() + "' " + unreadable.reason());
        }
        if (variable.content() instanceof Variable.Text) {
            throw whole.refusal("holds text, not numbers");
        }
        if (whole.count() == 0) {
            throw whole.refusal("is empty");
        }
        return whole;
    }

    /** By what stands between NumPy's brackets. Axes that it does not reach stay whole. */
    Hyperslab sliced(String slices) {
        String[] parts = slices.split(",", -1);
        Hyperslab sliced = this;
        for (int axis = 0; axis < parts.length; axis++) {
            Optional<Range> range = axis < ranges.size() ? Range.parse(parts[axis], count(axis)) : Optional.empty();
            sliced = sliced.with(
                    axis,
                    range.orElseThrow(() -> refusal("has no part [" + slices
                            + "]; give an index or a slice for each axis, counting from 0, as in [::10, 2]")));
        }
        return sliced;
    }

    Hyperslab with(int axis, Range range) {
        List<Range> changed = new ArrayList<>(ranges);
        changed.set(axis, range);
        return new Hyperslab(catalogue, variable, changed);
    }

    /** The axes along which more than one value is selected. */
    List<Integer> axes() {
        return IntStream.range(0, ranges.size())
                .filter(axis -> count(axis) != 1)
                .boxed()
                .toList();
    }

    long count(int axis) {
        return ranges.get(axis).count();
    }

    /** The number of values, which may be past the range of integers. */
    double count() {
        return ranges.stream().mapToDouble(range -> (double) range.count()).reduce(1, (a, b) -> a * b);
    }

    Coordinates coordinates() {
        return new Coordinates(catalogue, variable);
    }

    /** An exception to throw, whose message goes on from the variable's name and shape. */
    DataFileException refusal(String cause) {
        boolean whole = IntStream.range(0, ranges.size())
                .allMatch(axis -> count(axis) == variable.dimensions().get(axis).length());
        String part =
                whole ? "" : ", cut to " + ranges.stream().map(Range::count).toList() + ",";
        return new DataFileException(catalogue.file(), "the variable " + variable.outline() + part + " " + cause);
    }
}
