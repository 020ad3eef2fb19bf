package dev.longshot.models.internal.nn;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/**
 * Hands out consecutive stretches of a network's one flat vector of parameters. Several copies of a network may share
 * the vector; each has its own gradient.
 */
public final class NetworkParameters {
    /** Some parameters and their gradient. */
    public record Block(Buffer value, Buffer gradient) {}

    /** Where a layer's weights lie in the vector, as one column-major matrix with a row for each output. */
    record Place(int offset, int rows, int columns) {}

    /** Parameters that start normally distributed. */
    record Run(int count, double mean, double deviation) {}

    private final Engine engine;
    private final List<Place> layers = new ArrayList<>();
    private final @Nullable Block flat;
    private final List<Run> runs = new ArrayList<>();
    private final boolean frozen;
    private int used;

    private NetworkParameters(Engine engine, @Nullable Block flat, boolean frozen) {
        this.frozen = frozen;
        this.engine = engine;
        this.flat = flat;
    }

    /** Parameters that live in the given vector. */
    public static NetworkParameters in(Engine engine, Buffer values, Buffer gradient) {
        return new NetworkParameters(engine, new Block(values, gradient), false);
    }

    /** Those of a network that only runs forward. */
    public static NetworkParameters frozen(Engine engine, double[] values) {
        Buffer copy = engine.buffer(values);
        return new NetworkParameters(engine, new Block(copy, copy), true);
    }

    /** Initial values for the network that {@code build} makes, found by building it once on scratch arrays. */
    public static double[] initial(Consumer<NetworkParameters> build, Seed seed) {
        NetworkParameters scratch = new NetworkParameters(Engine.cpu(), null, false);
        build.accept(scratch);
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        DoubleStream.Builder values = DoubleStream.builder();
        for (Run run : scratch.runs) {
            for (int i = 0; i < run.count(); i++) {
                values.add(run.mean() + run.deviation() * normal.sample());
            }
        }
        return values.build().toArray();
    }

    boolean frozen() {
        return frozen;
    }

    public Engine engine() {
        return engine;
    }

    /** The weights of each layer that has been built on these parameters. */
    List<Place> layers() {
        return List.copyOf(layers);
    }

    /** The next stretch, as a layer's weights and then its biases. */
    Block claimWeights(int rows, int columns, double deviation) {
        layers.add(new Place(used, rows, columns));
        return claim(new Run(rows * columns, 0, deviation), new Run(rows, 0, 0));
    }

    /** The next stretch. */
    Block claim(Run... parts) {
        int offset = used;
        for (Run part : parts) {
            runs.add(part);
            used += part.count();
        }
        int count = used - offset;
        return flat == null
                ? new Block(engine.zeros(count), engine.zeros(count))
                : new Block(flat.value().slice(offset, count), flat.gradient().slice(offset, count));
    }
}
