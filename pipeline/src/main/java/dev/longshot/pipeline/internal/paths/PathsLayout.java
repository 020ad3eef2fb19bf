package dev.longshot.pipeline.internal.paths;

import dev.longshot.sampling.internal.math.Vectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Where the values of {@code paths.nc} lie, so that they can be read back with no NetCDF library. The file ends with the times, and then one record
 * for each path. This is a part of {@code tail.json}.
 *
 * @param variables those of a record, in its order
 * @param names those of a state's values; none unless they are the user's own
 * @param fields those of a state that has a shape
 */
public record PathsLayout(
        int paths,
        int times,
        List<PathsLayout.Variable> variables,
        List<String> names,
        @Nullable List<String> fields) {
    static final String WEIGHT = "weight";
    static final String OUTCOME = "outcome";
    static final String ANCESTOR = "ancestor";
    static final String END_TIME = "end_time";
    static final String END_OBSERVABLE = "end_observable";
    static final String END_STATE = "end_state";
    static final String OBSERVABLE = "observable";
    static final String STATE = "state";

    /**
     * One of them, for one path.
     *
     * @param type I4, F4 or F8, big-endian
     */
    record Variable(String name, NetcdfWriter.Type type, List<String> dimensions, List<Integer> shape) {
        long bytes() {
            return shape.stream().mapToLong(length -> length).reduce(type.bytes, Math::multiplyExact);
        }
    }

    Optional<Variable> variable(String name) {
        return variables.stream().filter(variable -> variable.name.equals(name)).findFirst();
    }

    /** Reads an open file. */
    record Reader(PathsLayout layout, FileChannel file) {
        double[] times() throws IOException {
            return read(start(0) - (long) layout.times * Double.BYTES, NetcdfWriter.Type.F8, layout.times);
        }

        double number(int path, String name) throws IOException {
            return row(path, name, 0, 1)[0];
        }

        /** One row, of so many values, of a path's variable. */
        double[] row(int path, String name, int row, int length) throws IOException {
            NetcdfWriter.Type type = layout.variable(name).orElseThrow().type;
            long before = layout.variables.stream()
                    .takeWhile(variable -> !variable.name.equals(name))
                    .mapToLong(Variable::bytes)
                    .sum();
            return read(start(path) + before + (long) row * length * type.bytes, type, length);
        }

        private long start(int path) throws IOException {
            return file.size()
                    - (layout.paths - path)
                            * layout.variables.stream()
                                    .mapToLong(Variable::bytes)
                                    .sum();
        }

        private double[] read(long position, NetcdfWriter.Type type, int count) throws IOException {
            ByteBuffer bytes = ByteBuffer.allocate(count * type.bytes);
            IOUtils.readFully(file.position(position), bytes);
            bytes.flip();
            return Vectors.tabulate(count, any -> type.decode(bytes));
        }
    }
}
