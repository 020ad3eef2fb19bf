package dev.longshot.models.internal.engine;

import dev.longshot.dynamics.internal.VectorApi;

/**
 * A gated linear unit (Dauphin et al., 2017): the first half of each position's channels times a soft limit of the second half. A product
 * suits equations that are nearly quadratic. The limit is a cubic that levels off at ±1. It runs on the CPU alone.
 */
public class Gates {
    static final float EDGE = 1.5f;
    static final float CUBIC = 4f / 27;

    Gates() {}

    public static Gates cpu() {
        return VectorApi.present() ? new VectorGates() : new Gates();
    }

    /**
     * Overwrites the output.
     *
     * @param half the values of one position of a block of the output
     */
    public void forward(int half, Buffer input, Buffer output) {
        HostBuffer x = (HostBuffer) input;
        for (int i = 0; i < output.length(); i++) {
            int first = i + i / half * half;
            double gate = limited(x.get(first + half));
            ((HostBuffer) output).set(i, x.get(first) * gate * (1 - CUBIC * gate * gate));
        }
    }

    /** Overwrites the input's gradient. */
    public void backward(int half, Buffer input, Buffer outputGradient, Buffer inputGradient) {
        HostBuffer x = (HostBuffer) input;
        for (int i = 0; i < outputGradient.length(); i++) {
            int first = i + i / half * half;
            double gate = limited(x.get(first + half));
            double slope = ((HostBuffer) outputGradient).get(i);
            ((HostBuffer) inputGradient).set(first, slope * gate * (1 - CUBIC * gate * gate));
            ((HostBuffer) inputGradient).set(first + half, slope * x.get(first) * (1 - 3 * CUBIC * gate * gate));
        }
    }

    private static double limited(double value) {
        return Math.max(-EDGE, Math.min(EDGE, value));
    }
}
