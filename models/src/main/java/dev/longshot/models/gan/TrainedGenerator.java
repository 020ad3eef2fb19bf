package dev.longshot.models.gan;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Statistics;
import dev.longshot.models.internal.state.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** G(Q, z) with fixed parameters, for any number of samples and from any number of threads. */
final class TrainedGenerator {
    /** One block, so that the layers in use stay in the second-level cache. */
    private static final int BATCH = ActivationLayout.LANES;

    private final StateSpace space;
    private final GeneratorSize size;
    private final double[] parameters;
    /** Copies of the network that no thread is using. */
    private final Queue<Generator> idle = new ConcurrentLinkedQueue<>();

    TrainedGenerator(StateSpace space, GeneratorSize size, double[] parameters) {
        this.space = space;
        this.size = size;
        this.parameters = parameters;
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
        List<Sample> samples = new ArrayList<>();
        for (int first = 0; first < observables.length; first += BATCH) {
            int end = Math.min(observables.length, first + BATCH);
            network.forward(Arrays.copyOfRange(observables, first, end), Arrays.copyOfRange(latents, first, end));
            List<double[]> states = network.output().coordinates().read(end - first);
            double[] unstretched = network.output().unstretched();
            for (int i = 0; i < end - first; i++) {
                samples.add(new Sample(states.get(i), unstretched[i]));
            }
        }
        idle.add(network);
        return samples;
    }

    private Generator build() {
        return new Generator(
                space,
                size,
                BATCH,
                Statistics.BATCH,
                NetworkParameters.frozen(
                        Devices.running(NetworkParameters.size(
                                scratch -> new Generator(space, size, 2, Statistics.BATCH, scratch))),
                        parameters));
    }
}
