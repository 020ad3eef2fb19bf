package dev.longshot.pipeline;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.deeplearning4j.nn.api.Model;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.graph.ElementWiseVertex;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.preprocessor.ImagePreProcessingScaler;
import org.nd4j.linalg.factory.Nd4j;

/** Emulators that Deeplearning4j has saved. The library's own output, one state at a time, is the reference. */
class Dl4jEmulatorTest {
    private static final String SECTION = "{type: dl4j, file: net.zip, dt: 0.1}";

    @TempDir
    Path folder;

    private static DenseLayer dense(int in, int out) {
        return new DenseLayer.Builder()
                .nIn(in)
                .nOut(out)
                .activation(Activation.TANH)
                .build();
    }

    private MultiLayerNetwork layers(int in, int out) throws IOException {
        MultiLayerNetwork network = new MultiLayerNetwork(new NeuralNetConfiguration.Builder()
                .seed(1)
                .list()
                .layer(dense(in, 37))
                .layer(dense(37, out))
                .build());
        network.init();
        return saved(network);
    }

    private ComputationGraph graph(String... inputs) throws IOException {
        ComputationGraphConfiguration plan = new NeuralNetConfiguration.Builder()
                .seed(1)
                .dataType(DataType.DOUBLE)
                .graphBuilder()
                .addInputs(inputs)
                .addLayer("change", dense(4, 4), inputs[inputs.length - 1])
                .addVertex("later", new ElementWiseVertex(ElementWiseVertex.Op.Add), inputs[0], "change")
                .setOutputs("later")
                .build();
        ComputationGraph graph = new ComputationGraph(plan);
        graph.init();
        return saved(graph);
    }

    private <T extends Model> T saved(T network) throws IOException {
        ModelSerializer.writeModel(network, folder.resolve("net.zip").toFile(), false);
        return network;
    }

    private static INDArray row(double[] state) {
        return Nd4j.createFromArray(new double[][] {state});
    }

    private Shell.Reply check() throws IOException {
        return new Shell(folder).run("check", GivenEmulator.JOB + "emulator: " + SECTION);
    }

    @Test
    void aNetworkOfLayersGivesItsOwnNumbers() throws IOException {
        MultiLayerNetwork network = layers(4, 4);
        GivenEmulator.of(folder, SECTION)
                .assertApplies(state -> network.output(row(state)).toDoubleVector(), 1e-5);
        check().succeeded();
    }

    @Test
    void soDoesAGraph() throws IOException {
        ComputationGraph graph = graph("x");
        GivenEmulator.of(folder, SECTION)
                .assertApplies(state -> graph.outputSingle(row(state)).toDoubleVector(), 1e-12);
    }

    @Test
    void eachFaultIsNamed() throws IOException {
        layers(5, 4);
        check().refused("emulator.file", "it fails on an input of shape (64, 4)");
        layers(4, 3);
        check().refused("its output has the shape (64, 3), where the later states need (64, 4)");
        graph("x", "t");
        check().refused("the inputs [x, t]");
        layers(4, 4);
        ModelSerializer.addNormalizerToModel(folder.resolve("net.zip").toFile(), new ImagePreProcessingScaler());
        check().refused("it holds a normaliser");
        Files.writeString(folder.resolve("net.zip"), "weights");
        check().refused("it is not a network");
    }
}
