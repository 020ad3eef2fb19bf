package dev.longshot.pipeline.internal.network;

import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;

/** A network in an ONNX file. Its one input and its one output are tensors of floats or doubles, whose first axis is the batch. */
final class OnnxNetwork implements BatchNetwork {
    /** The values in one call, if the file fixes their number. */
    private static final long MOST_VALUES = 1 << 27;

    private final OnnxLibrary library;
    private final Object session;
    private final Port input;
    private final Port output;
    private final long[] shape;

    /** An input or an output, as the file declares it. A size that is left open is −1. */
    private record Port(String name, boolean single, long[] shape) {}

    /** @throws IllegalArgumentException if the file is no such network */
    OnnxNetwork(OnnxLibrary library, Path file, int dimension) {
        this.library = library;
        session = library.session(file);
        input = only("input", OnnxLibrary.call(session, "getInputInfo"));
        output = only("output", OnnxLibrary.call(session, "getOutputInfo"));
        shape = filled(input, dimension);
    }

    @Override
    public int rows() {
        return (int) shape[0];
    }

    @Override
    public Output apply(double[] states) {
        try (AutoCloseable given = library.tensor(input.single ? singles(states) : DoubleBuffer.wrap(states), shape);
                AutoCloseable results = (AutoCloseable) OnnxLibrary.call(session, "run", Map.of(input.name, given))) {
            Object found = OnnxLibrary.call(results, "get", 0);
            return new Output(shapeOf(OnnxLibrary.call(found, "getInfo")), values(found));
        } catch (Exception e) {
            throw new IllegalArgumentException(
                    "it fails on an input of shape " + BatchNetwork.spelled(shape) + ": " + BatchNetwork.reason(e), e);
        }
    }

    private double[] values(Object tensor) {
        if (output.single) {
            FloatBuffer singles = (FloatBuffer) OnnxLibrary.call(tensor, "getFloatBuffer");
            double[] values = new double[singles.remaining()];
            Arrays.setAll(values, singles::get);
            return values;
        }
        DoubleBuffer doubles = (DoubleBuffer) OnnxLibrary.call(tensor, "getDoubleBuffer");
        double[] values = new double[doubles.remaining()];
        doubles.get(values);
        return values;
    }

    private static FloatBuffer singles(double[] values) {
        FloatBuffer singles = FloatBuffer.allocate(values.length);
        for (double value : values) {
            singles.put((float) value);
        }
        return singles.flip();
    }

    private static Port only(String role, Object nodesByName) {
        Map<?, ?> nodes = (Map<?, ?>) nodesByName;
        if (nodes.size() != 1) {
            throw new IllegalArgumentException("it must have one " + role + ", the batch of states, but it has "
                    + (nodes.isEmpty() ? "none" : nodes.size() + ": " + StringUtils.join(nodes.keySet(), ", ")));
        }
        Map.Entry<?, ?> node = nodes.entrySet().iterator().next();
        Object info = OnnxLibrary.call(node.getValue(), "getInfo");
        String type;
        try {
            type = info.getClass().getField("type").get(info).toString().toLowerCase(Locale.ROOT);
        } catch (ReflectiveOperationException noTensor) {
            type = "a sequence or a map";
        }
        if (!List.of("float", "double").contains(type)) {
            throw new IllegalArgumentException(
                    "its " + role + " '" + node.getKey() + "' must be a tensor of float or double, but it is " + type);
        }
        return new Port(node.getKey().toString(), type.equals("float"), shapeOf(info));
    }

    private static long[] shapeOf(Object info) {
        return (long[]) OnnxLibrary.call(info, "getShape");
    }

    /** The shape that is fed. A file that declares none gets (n, d), and one open size after the first takes what the others leave. */
    private static long[] filled(Port input, int dimension) {
        long[] shape = input.shape.length == 0 ? new long[] {-1, -1} : input.shape.clone();
        long fixed = Arrays.stream(shape).skip(1).filter(size -> size >= 0).reduce(1, (a, b) -> a * b);
        long open = Arrays.stream(shape).skip(1).filter(size -> size < 0).count();
        String declared = "its input '" + input.name + "' has the shape " + BatchNetwork.spelled(input.shape);
        if (open > 1) {
            throw new IllegalArgumentException(
                    declared + ", which does not say how a state is laid out; fix every size but the first");
        }
        if (fixed < 1
                || (open == 0 ? fixed != dimension : dimension % fixed != 0)
                || shape[0] == 0
                || shape[0] > MOST_VALUES / dimension) {
            throw new IllegalArgumentException(declared + ", but a batch of the system's states is "
                    + BatchNetwork.spelled(-1, dimension) + ", or any (n, ...) with that many values after n");
        }
        Arrays.setAll(
                shape,
                axis -> shape[axis] >= 0
                        ? shape[axis]
                        : axis == 0 ? BatchNetwork.usualRows(dimension) : dimension / fixed);
        return shape;
    }
}
