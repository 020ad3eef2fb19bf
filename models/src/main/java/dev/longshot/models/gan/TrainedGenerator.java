package dev.longshot.models.gan;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.nn.BatchNorm;
import dev.longshot.models.internal.nn.Matrices;
import dev.longshot.models.internal.nn.Parameters;
import dev.longshot.models.internal.state.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.nd4j.linalg.api.ndarray.INDArray;

/** G(Q, z) with fixed parameters, for any number of samples and from any number of threads. */
final class TrainedGenerator {
    private static final int LARGEST_BATCH = 256;
    private static final int SMALLEST_BATCH = 32;

    /** With no more values than this in a layer, the few layers that are in use at once stay near the second-level cache. */
    private static final int CACHED_VALUES = 100_000;

    private final StateSpace space;
    private final GeneratorSize size;
    private final double[] parameters;
    private final int batch;
    /** Copies of the network that no thread is using. Their memory is outside the heap, so they are kept for reuse. */
    private final Queue<Generator> idle = new ConcurrentLinkedQueue<>();

    TrainedGenerator(StateSpace space, GeneratorSize size, double[] parameters) {
        this.space = space;
        this.size = size;
        this.parameters = parameters;
        int fitting = CACHED_VALUES / (latentDimension() / size.latentChannels() * size.filters());
        batch = Math.max(SMALLEST_BATCH, Math.min(LARGEST_BATCH, Integer.highestOneBit(fitting)));
    }

    static TrainedGenerator from(Npz archive) {
        GeneratorSize size = new GeneratorSize(
                (int) archive.number("blocks"),
                (int) archive.number("filters"),
                (int) archive.number("latent_channels"),
                archive.number("batch_norm") != 0);
        return new TrainedGenerator(StateSpace.from(archive), size, archive.values("parameters"));
    }

    void addTo(Npz archive) {
        space.addTo(archive);
        archive.put("blocks", size.blocks())
                .put("filters", size.filters())
                .put("latent_channels", size.latentChannels())
                .put("batch_norm", size.batchNorm() ? 1 : 0)
                .put("parameters", parameters);
    }

    StateSpace space() {
        return space;
    }

    int latentDimension() {
        return Generator.latentDimension(space, size);
    }

    /** A generated state, and the observable that it had before it was stretched. */
    record Sample(double[] coordinates, double unstretched) {}

    /** One state per observable and latent vector. */
    List<Sample> generate(double[] observables, double[][] latents) {
        Generator network = Objects.requireNonNullElseGet(idle.poll(), this::build);
        int dimension = space.dimension();
        List<Sample> samples = new ArrayList<>();
        for (int first = 0; first < observables.length; first += batch) {
            int end = Math.min(observables.length, first + batch);
            network.forward(Arrays.copyOfRange(observables, first, end), Arrays.copyOfRange(latents, first, end));
            double[] flat = Matrices.download(network.output().coordinates());
            for (int i = 0; i < end - first; i++) {
                samples.add(new Sample(
                        Arrays.copyOfRange(flat, i * dimension, (i + 1) * dimension),
                        network.output().unstretched(i)));
            }
        }
        idle.add(network);
        return samples;
    }

    private Generator build() {
        INDArray values = Matrices.SINGLE.vector(parameters.length);
        Matrices.upload(parameters, values);
        return new Generator(space, size, batch, BatchNorm.Statistics.BATCH, Parameters.frozen(values));
    }
}
