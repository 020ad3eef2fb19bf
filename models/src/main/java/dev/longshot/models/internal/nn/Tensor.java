package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import java.util.List;

/** A batch of activations. */
public record Tensor(ActivationLayout shape, Buffer values) {
    public static Tensor zeros(ActivationLayout shape, Engine engine) {
        return new Tensor(shape, engine.zeros(shape.size()));
    }

    /** Writes up to a batch of samples, and zeros after them. */
    public void write(List<double[]> rows) {
        values.write(shape.pack(rows));
    }

    /** The first samples. */
    public List<double[]> read(int samples) {
        return shape.unpack(values.read(), samples);
    }

    /** The same memory, with a sample's features cut up differently. */
    Tensor as(int positions) {
        return new Tensor(new ActivationLayout(positions, shape.batch(), shape.features() / positions), values);
    }
}
