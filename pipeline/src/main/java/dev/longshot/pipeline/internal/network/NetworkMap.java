package dev.longshot.pipeline.internal.network;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.sampling.internal.emulation.StateMap;
import dev.longshot.sampling.internal.plan.Lazy;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A user's network as an emulator. Its file is opened when it first runs. Every call has the same number of rows, because libraries
 * choose their kernels, and so their rounding, by the batch's size.
 */
public final class NetworkMap extends StateMap {
    private final InputFile file;
    private final Supplier<BatchNetwork> network;

    private NetworkMap(ArraySimulator system, int stride, InputFile file, Supplier<BatchNetwork> opening) {
        super(system, stride);
        this.file = file;
        network = Lazy.of(() -> repeatable(blamed(opening)));
    }

    /** One in an ONNX file. The notes tell if ONNX Runtime has to be fetched. */
    public static NetworkMap onnx(ArraySimulator system, int stride, InputFile file, Consumer<String> notes) {
        return new NetworkMap(
                system,
                stride,
                file,
                () -> new OnnxNetwork(OnnxLibrary.loaded(file.key(), notes), file.path(), system.dimension()));
    }

    /** One that Deeplearning4j's {@code ModelSerializer} has saved. */
    public static NetworkMap dl4j(ArraySimulator system, int stride, InputFile file) {
        return new NetworkMap(system, stride, file, () -> new Dl4jNetwork(file.path(), system.dimension()));
    }

    @Override
    protected void apply(List<double[]> states, int times) {
        BatchNetwork opened = network.get();
        int width = dimension();
        double[] batch = new double[opened.rows() * width];
        for (int time = 0; time < times; time++) {
            // A rectifier could make a lost state finite again.
            List<double[]> alive =
                    states.stream().filter(state -> Double.isFinite(sum(state))).toList();
            for (int first = 0; first < alive.size(); first += opened.rows()) {
                List<double[]> part = alive.subList(first, Math.min(alive.size(), first + opened.rows()));
                for (int row = 0; row < opened.rows(); row++) {
                    System.arraycopy(part.get(Math.min(row, part.size() - 1)), 0, batch, row * width, width);
                }
                double[] later = later(opened, batch);
                for (int row = 0; row < part.size(); row++) {
                    System.arraycopy(later, row * width, part.get(row), 0, width);
                }
            }
        }
    }

    private double[] later(BatchNetwork opened, double[] batch) {
        return blamed(() -> {
            BatchNetwork.Output output = opened.apply(batch);
            if (output.values().length != batch.length
                    || output.shape().length == 0
                    || output.shape()[0] != opened.rows()) {
                throw new IllegalArgumentException("its output has the shape " + BatchNetwork.spelled(output.shape())
                        + ", where the later states need " + BatchNetwork.spelled(opened.rows(), dimension()));
            }
            return output.values();
        });
    }

    private BatchNetwork repeatable(BatchNetwork opened) {
        double[] batch = new double[opened.rows() * dimension()];
        Arrays.setAll(batch, k -> 1.0 / (2 + k % 7));
        if (!Arrays.equals(later(opened, batch), later(opened, batch))) {
            throw fault("it gives two results for the same states; save it without random layers, as for inference");
        }
        return opened;
    }

    private <T> T blamed(Supplier<T> action) {
        try {
            return action.get();
        } catch (IllegalArgumentException refused) {
            throw fault(String.valueOf(refused.getMessage()));
        }
    }

    private BadInputException fault(String problem) {
        return file.key().error(file.path() + ": " + problem);
    }

    private static double sum(double[] state) {
        double sum = 0;
        for (double value : state) {
            sum += value;
        }
        return sum;
    }
}
