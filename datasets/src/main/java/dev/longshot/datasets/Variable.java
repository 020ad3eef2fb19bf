package dev.longshot.datasets;

import java.nio.ByteOrder;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.apache.commons.io.function.IOSupplier;

/**
 * A named array of an HDF5 or NetCDF file, whose values have not been read.
 *
 * @param name with its groups, as in {@code group/name}
 * @param dimensions the slowest first; a scalar has one, of length 1
 */
record Variable(String name, List<Dimension> dimensions, Attributes attributes, Content content) {
    Variable {
        dimensions = dimensions.isEmpty() ? List.of(Dimension.unnamed(1)) : List.copyOf(dimensions);
    }

    /**
     * An axis.
     *
     * @param name empty if it has none
     * @param key the same for all variables that share the axis, and the full name of its coordinate if there is one
     */
    record Dimension(String name, String key, long length) {
        static Dimension unnamed(long length) {
            return new Dimension("", "", length);
        }
    }

    sealed interface Content {}

    /**
     * Real numbers.
     *
     * @param fill what the format leaves where nothing was written, if that can be told from data
     * @param storage puts off reading an index of chunks until the variable is wanted
     */
    record Numbers(NumberType type, ByteOrder order, OptionalDouble fill, IOSupplier<Chunks> storage)
            implements Content {}

    /** Labels and remarks, which are never the data. */
    record Text() implements Content {}

    /** May be the data, but cannot be read. The reason follows the variable's name in a message. */
    record Unreadable(String reason) implements Content {}

    /** Empty for the root, and otherwise with a slash at the end. */
    static String groupOf(String name) {
        return name.substring(0, name.lastIndexOf('/') + 1);
    }

    String shortName() {
        return name.substring(groupOf(name).length());
    }

    /** Whether this is in the other's group, or in one around it. */
    boolean isVisibleTo(Variable other) {
        return other.name.startsWith(groupOf(name));
    }

    /** The dimensions whose length is not 1. */
    List<Dimension> extents() {
        return dimensions.stream().filter(dimension -> dimension.length() != 1).toList();
    }

    boolean hasExtent(long length) {
        return extents().stream().anyMatch(dimension -> dimension.length() == length);
    }

    boolean namesAnExtent() {
        return extents().stream().anyMatch(dimension -> !dimension.name().isEmpty());
    }

    boolean isVector() {
        return extents().size() == 1;
    }

    /** As in {@code q(time = 40, run = 300)}. */
    String outline() {
        return dimensions.stream()
                .map(dimension -> (dimension.name().isEmpty() ? "" : dimension.name() + " = ") + dimension.length())
                .collect(Collectors.joining(", ", name + "(", ")"));
    }
}
