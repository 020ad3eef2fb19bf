package dev.longshot.models.internal.engine;

import dev.longshot.dynamics.internal.VectorApi;

/**
 * A gated linear unit (Dauphin et al., 2017): the first half of each position's channels times a soft limit of the second half. A product
 * suits equations that are nearly quadratic. The limit is a cubic that levels off at ±1.
 */
public class Gates {
    public static final float EDGE = 1.5f;
    public static final float CUBIC = 4f / 27;

    Gates() {}

    /** Those that suit an engine's memory. */
    public static Gates of(Engine engine) {
        return VectorApi.present() && engine.products() instanceof VectorProducts ? new VectorGates() : new Gates();
    }

    /**
     * Overwrites the output.
     *
     * @param half the values of one position of a block of the output
     */
    public void forward(int half, Buffer input, Buffer output) {
        Buffer x = input;
        for (int i = 0; i < output.length(); i++) {
            int first = i + i / half * half;
            double gate = limited(x.get(first + half));
            output.set(i, x.get(first) * gate * (1 - CUBIC * gate * gate));
        }
    }

    /** Overwrites the input's gradient. */
    public void backward(int half, Buffer input, Buffer outputGradient, Buffer inputGradient) {
        Buffer x = input;
        for (int i = 0; i < outputGradient.length(); i++) {
            int first = i + i / half * half;
            double gate = limited(x.get(first + half));
            double slope = outputGradient.get(i);
            inputGradient.set(first, slope * gate * (1 - CUBIC * gate * gate));
            inputGradient.set(first + half, slope * x.get(first) * (1 - 3 * CUBIC * gate * gate));
        }
    }

    private static double limited(double value) {
        return Math.max(-EDGE, Math.min(EDGE, value));
    }
}
