package dev.longshot.models.internal.nn;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Lattice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/** Hands out consecutive stretches of a network's one flat vector of parameters. Several copies of a network may share the vector; each has its own gradient. */
public final class NetworkParameters {
    /** Some parameters and their gradient. */
    public record Block(Buffer value, Buffer gradient) {}

    /** Where a layer's weights lie in the vector, as one column-major matrix with a row for each output. */
    record Place(int offset, int rows, int columns) {}

    /** Parameters that start normally distributed. */
    record Run(int count, double mean, double deviation) {}

    /**
     * What a network takes for one sample.
     *
     * @param activations the values that training keeps
     * @param multiplications those of a forward pass
     */
    public record Size(int parameters, long activations, long multiplications) {}

    private final Device device;
    private final List<Place> layers = new ArrayList<>();

    /** None while a network is only measured. */
    private final @Nullable Block flat;

    private final List<Run> runs = new ArrayList<>();
    private final boolean frozen;
    private int used;
    private long activations;
    private long multiplications;

    private NetworkParameters(Device device, @Nullable Block flat, boolean frozen) {
        this.frozen = frozen;
        this.device = device;
        this.flat = flat;
    }

    /** Parameters that live in the given vector. */
    public static NetworkParameters in(Device device, Buffer values, Buffer gradient) {
        return new NetworkParameters(device, new Block(values, gradient), false);
    }

    /** Those of a network that only runs forward. */
    public static NetworkParameters frozen(Device device, double[] values) {
        Buffer copy = device.engine().buffer(values);
        return new NetworkParameters(device, new Block(copy, copy), true);
    }

    /** Initial values for the network that {@code build} makes. */
    public static double[] initial(Consumer<NetworkParameters> build, Seed seed) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        DoubleStream.Builder values = DoubleStream.builder();
        for (Run run : measured(build).runs) {
            for (int i = 0; i < run.count(); i++) {
                values.add(run.mean() + run.deviation() * normal.sample());
            }
        }
        return values.build().toArray();
    }

    /** That of the network that {@code build} makes. */
    public static Size size(Consumer<NetworkParameters> build) {
        NetworkParameters measured = measured(build);
        return new Size(measured.used, measured.activations, measured.multiplications);
    }

    private static NetworkParameters measured(Consumer<NetworkParameters> build) {
        NetworkParameters scratch = new NetworkParameters(KernelDevice.cpu(), null, false);
        build.accept(scratch);
        return scratch;
    }

    public boolean frozen() {
        return frozen;
    }

    public Engine engine() {
        return device.engine();
    }

    /** The lengths of the stretches that have been claimed, in order: a layer's weights, its biases, and so on. */
    public long[] stretches() {
        return runs.stream().mapToLong(Run::count).toArray();
    }

    /** All that has been claimed. */
    public Block whole() {
        return block(0, used);
    }

    /** The weights of each layer that has been built on these parameters. */
    List<Place> layers() {
        return List.copyOf(layers);
    }

    Block block(int offset, int count) {
        Block all = Objects.requireNonNull(flat);
        return new Block(all.value().slice(offset, count), all.gradient().slice(offset, count));
    }

    /** A network that is only measured gets room for its output, and cannot run. */
    Device.Pass bind(Chain chain) {
        return flat != null
                ? device.bind(chain, this)
                : KernelPass.of(
                        new Chain(Tensor.zeros(chain.output(), engine()), Lattice.POINT, List.of(), chain.output()),
                        this);
    }

    /** The offset of the next stretch, as a layer's weights and then its biases. */
    int claimWeights(int rows, int columns, double deviation, int positions) {
        layers.add(new Place(used, rows, columns));
        multiplications += (long) rows * columns * positions;
        return claim(new Run(rows * columns, 0, deviation), new Run(rows, 0, 0));
    }

    /** That of the next stretches. */
    int claim(Run... parts) {
        int offset = used;
        for (Run part : parts) {
            runs.add(part);
            used += part.count();
        }
        return offset;
    }

    /** Counts a layer's output. */
    void hold(long values) {
        activations += values;
    }
}
