package dev.longshot.pipeline.internal.network;

import com.google.gson.JsonParser;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * A {@code MultiLayerNetwork} or a {@code ComputationGraph} that {@code ModelSerializer} has saved. Only its layers and their
 * parameters are read, since that class's own reader would also run Java's deserialisation on the file.
 */
final class Dl4jNetwork implements BatchNetwork {
    static {
        // Native threads would split sums differently on each machine.
        Nd4j.getEnvironment().setMaxThreads(1);
        Nd4j.getEnvironment().setMaxMasterThreads(1);
        Nd4j.factory().blas().setMaxThreads(1);
    }

    private final String layers;
    private final INDArray parameters;
    private final long[] shape;

    /** A network holds the activations of its call, so each thread that asks at the same time has its own. */
    private final Queue<UnaryOperator<INDArray>> idle = new ConcurrentLinkedQueue<>();

    /** @throws IllegalArgumentException if the file is no such network */
    Dl4jNetwork(Path file, int dimension) {
        shape = new long[] {BatchNetwork.usualRows(dimension), dimension};
        boolean normalised;
        try (ZipFile zip = new ZipFile(file.toFile())) {
            normalised = zip.getEntry("normalizer.bin") != null || zip.getEntry("preprocessor.bin") != null;
            layers = new String(part(zip, "configuration.json"), StandardCharsets.UTF_8);
            parameters = Nd4j.read(new DataInputStream(new ByteArrayInputStream(part(zip, "coefficients.bin"))));
            idle.add(copy());
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException(
                    "it is not a network from states to states that Deeplearning4j's ModelSerializer has saved: "
                            + BatchNetwork.reason(e),
                    e);
        }
        if (normalised) {
            throw new IllegalArgumentException(
                    "it holds a normaliser, which Longshot does not apply; save a network that takes and gives the states as they are");
        }
    }

    @Override
    public int rows() {
        return (int) shape[0];
    }

    @Override
    public Output apply(double[] states) {
        UnaryOperator<INDArray> network = Objects.requireNonNullElseGet(idle.poll(), this::copy);
        try (INDArray given = Nd4j.create(states, shape, parameters.dataType());
                INDArray found = network.apply(given);
                INDArray ordered = found.dup('c')) {
            return new Output(ordered.shape().clone(), ordered.data().asDouble());
        } catch (RuntimeException e) {
            throw new IllegalArgumentException(
                    "it fails on an input of shape " + BatchNetwork.spelled(shape) + ": " + BatchNetwork.reason(e), e);
        } finally {
            idle.add(network);
        }
    }

    private synchronized UnaryOperator<INDArray> copy() {
        if (!JsonParser.parseString(layers).getAsJsonObject().has("networkInputs")) {
            MultiLayerNetwork network = new MultiLayerNetwork(MultiLayerConfiguration.fromJson(layers));
            network.init(parameters, true);
            return network::output;
        }
        ComputationGraphConfiguration plan = ComputationGraphConfiguration.fromJson(layers);
        if (plan.getNetworkInputs().size() != 1 || plan.getNetworkOutputs().size() != 1) {
            throw new IllegalArgumentException("it must have one input and one output, but it has the inputs "
                    + plan.getNetworkInputs() + " and the outputs " + plan.getNetworkOutputs());
        }
        ComputationGraph graph = new ComputationGraph(plan);
        graph.init(parameters, true);
        return graph::outputSingle;
    }

    private static byte[] part(ZipFile zip, String name) throws IOException {
        ZipEntry entry = zip.getEntry(name);
        if (entry == null) {
            throw new IOException("it has no " + name);
        }
        return zip.getInputStream(entry).readAllBytes();
    }
}
