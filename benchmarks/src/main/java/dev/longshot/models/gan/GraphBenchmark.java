package dev.longshot.models.gan;

import static dev.longshot.models.gan.NetworkBenchmark.BATCH;
import static dev.longshot.models.gan.NetworkBenchmark.PAPER;
import static dev.longshot.models.gan.NetworkBenchmark.POSITIONS;

import java.util.concurrent.TimeUnit;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.ConvolutionMode;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.graph.ElementWiseVertex;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.ActivationLayer;
import org.deeplearning4j.nn.conf.layers.BatchNormalization;
import org.deeplearning4j.nn.conf.layers.CnnLossLayer;
import org.deeplearning4j.nn.conf.layers.ConvolutionLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Samples a second through the same convolutions as a Deeplearning4j ComputationGraph. To be fair to it, it has plain ReLU, zero
 * padding and a squared loss, which are all cheaper there than what Longshot's generator has.
 */
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 1, time = 3)
@Measurement(iterations = 3, time = 2)
@Fork(
        value = 1,
        jvmArgsAppend = {"-XX:+UseParallelGC", "-XX:MaxRAMPercentage=70"})
@State(Scope.Thread)
public class GraphBenchmark {
    private static final int UNFOLDING = 8;

    private final ComputationGraph graph = graph();
    private final INDArray input =
            Nd4j.linspace(-1, 1, 2L * BATCH * POSITIONS, DataType.FLOAT).reshape(BATCH, 2, POSITIONS, 1);
    private final INDArray target = Nd4j.ones(DataType.FLOAT, BATCH, UNFOLDING, POSITIONS, 1);

    /** On two threads, with a graph each. */
    @Benchmark
    @Threads(2)
    @OperationsPerInvocation(BATCH)
    public void train() {
        graph.fit(new INDArray[] {input}, new INDArray[] {target});
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public INDArray forward() {
        return graph.outputSingle(input);
    }

    private static ComputationGraph graph() {
        ComputationGraphConfiguration.GraphBuilder layers = new NeuralNetConfiguration.Builder()
                .dataType(DataType.FLOAT)
                .updater(new Adam(1e-4))
                .convolutionMode(ConvolutionMode.Same)
                .activation(Activation.IDENTITY)
                .graphBuilder()
                .addInputs("latent")
                .setInputTypes(InputType.convolutional(POSITIONS, 1, 2))
                .addLayer("first", convolution(PAPER.filters()), "latent")
                .addLayer("block0", new ActivationLayer(Activation.RELU), "first");
        for (int block = 1; block <= PAPER.blocks(); block++) {
            String from = "block" + (block - 1);
            for (String half : new String[] {block + "a", block + "b"}) {
                layers.addLayer("convolved" + half, convolution(PAPER.filters()), from)
                        .addLayer("normalised" + half, new BatchNormalization.Builder().build(), "convolved" + half)
                        .addLayer(half, new ActivationLayer(Activation.RELU), "normalised" + half);
                from = half;
            }
            layers.addVertex(
                    "block" + block, new ElementWiseVertex(ElementWiseVertex.Op.Add), "block" + (block - 1), from);
        }
        ComputationGraph graph =
                new ComputationGraph(layers.addLayer("trunk", convolution(PAPER.filters()), "block" + PAPER.blocks())
                        .addVertex("joined", new ElementWiseVertex(ElementWiseVertex.Op.Add), "block0", "trunk")
                        .addLayer("state", convolution(UNFOLDING), "joined")
                        .addLayer(
                                "loss",
                                new CnnLossLayer.Builder(LossFunctions.LossFunction.MSE)
                                        .activation(Activation.IDENTITY)
                                        .build(),
                                "state")
                        .setOutputs("loss")
                        .build());
        graph.init();
        return graph;
    }

    private static ConvolutionLayer convolution(int filters) {
        return new ConvolutionLayer.Builder(3, 1).nOut(filters).build();
    }
}
