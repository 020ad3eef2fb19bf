package dev.longshot.models.internal.nn;

import dev.longshot.datasets.NumericArray;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Packet;
import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions;
import org.nd4j.linalg.schedule.ExponentialSchedule;
import org.nd4j.linalg.schedule.ScheduleType;

/** A small Deeplearning4j network from one number to many, fitted by least squares: a conditional expectation. */
public final class Regression {
    private static final int HIDDEN = 16;
    private static final double FIRST_RATE = 1e-2;
    private static final double LAST_RATE = 1e-4;

    static {
        // Native threads would split sums differently on each machine.
        Nd4j.getEnvironment().setMaxThreads(1);
        Nd4j.getEnvironment().setMaxMasterThreads(1);
        Nd4j.factory().blas().setMaxThreads(1);
    }

    private final MultiLayerNetwork network;

    /** A network whose learning rate decays over the given number of calls to {@link #learn}. */
    public Regression(int outputs, int steps, Seed seed) {
        double decay = StrictMath.pow(LAST_RATE / FIRST_RATE, 1.0 / steps);
        MultiLayerConfiguration layers = new NeuralNetConfiguration.Builder()
                .dataType(DataType.FLOAT)
                .seed(seed.value())
                .updater(new Adam(new ExponentialSchedule(ScheduleType.ITERATION, FIRST_RATE, decay)))
                .list()
                .layer(new DenseLayer.Builder()
                        .nIn(1)
                        .nOut(HIDDEN)
                        .activation(Activation.TANH)
                        .build())
                .layer(new OutputLayer.Builder(LossFunctions.LossFunction.MSE)
                        .nIn(HIDDEN)
                        .nOut(outputs)
                        .activation(Activation.IDENTITY)
                        .build())
                .build();
        network = new MultiLayerNetwork(layers);
        network.init();
        // Deeplearning4j draws from ND4J's shared generator; these values replace what it drew.
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        double[] initial = new double[(int) network.numParams()];
        for (int i = 0; i < 2 * HIDDEN; i++) {
            initial[i] = normal.sample() / 2;
        }
        network.setParams(
                single(new double[][] {initial}).reshape(network.params().shape()));
    }

    public void learn(double[] inputs, double[][] targets) {
        try (INDArray x = column(inputs);
                INDArray y = single(targets)) {
            network.fit(x, y);
        }
    }

    /** The parameters, the optimiser's state and the count of steps. There must have been a step. */
    public Packet write(Packet packet) {
        return packet.add(download(network.params().dup()))
                .add(download(network.getUpdater().getStateViewArray().dup()))
                .add(network.getIterationCount());
    }

    public void read(Packet packet) {
        upload(packet.next(), network.params());
        upload(packet.next(), network.getUpdater().getStateViewArray());
        network.setIterationCount((int) packet.next()[0]);
    }

    public double[][] predict(double[] inputs) {
        try (INDArray x = column(inputs);
                INDArray y = network.output(x)) {
            return y.toDoubleMatrix();
        }
    }

    private static INDArray column(double[] values) {
        return single(
                Arrays.stream(values).mapToObj(value -> new double[] {value}).toArray(double[][]::new));
    }

    private static INDArray single(double[][] rows) {
        INDArray matrix = Nd4j.create(DataType.FLOAT, rows.length, rows[0].length);
        upload(NumericArray.ofRows(rows).values(), matrix);
        return matrix;
    }

    /** Copies all values, in memory order, into an array that is not a view. */
    private static void upload(double[] values, INDArray target) {
        try (INDArray source = Nd4j.createFromArray(values)) {
            target.assign(target.rank() == 1 ? source : source.reshape(target.ordering(), target.shape()));
        }
    }

    private static double[] download(INDArray array) {
        return array.data().asDouble();
    }
}
