package dev.longshot.pipeline.internal.external;

import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.Event;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The outputs that one run gives, and how they become one number. Several are joined into their excess: how far the worst of them,
 * or in parallel the best, lies beyond its limit. The event is then an excess of 0 or more.
 *
 * @param limits none for a single output, which is left as it is
 * @param series whether one output at its limit is the event; otherwise all must be
 */
public record Outputs(List<Outputs.Limit> limits, boolean series) {
    public static final Outputs SINGLE = new Outputs(List.of(), true);

    /**
     * Where one output fails.
     *
     * @param scale the distance from the limit that counts as an excess of 1
     */
    public record Limit(String name, Event.Side side, double value, double scale) {}

    /** How many numbers a run gives. */
    public int count() {
        return Math.max(1, limits.size());
    }

    public boolean several() {
        return !limits.isEmpty();
    }

    /** NaN if any of them is not finite; unless, in series, another is beyond its limit. */
    public double join(double... values) {
        if (Arrays.stream(values).allMatch(Double::isFinite)) {
            return several() ? excess(values) : values[0];
        }
        return several() && series ? decided(values) : Double.NaN;
    }

    /** The excess of the outputs that are known, if the others could not change its sign; otherwise NaN. */
    public double decided(double... values) {
        double excess = excess(values);
        return (series ? excess >= 0 : excess < 0) ? excess : Double.NaN;
    }

    private double excess(double[] values) {
        DoubleStream excesses = IntStream.range(0, values.length)
                .filter(k -> Double.isFinite(values[k]))
                .mapToDouble(
                        k -> limits.get(k).side.sign() * (values[k] - limits.get(k).value) / limits.get(k).scale + 0.0);
        return (series ? excesses.max() : excesses.min()).orElse(Double.NaN);
    }

    /** A black box's fingerprint, together with these. */
    public String mark(String fingerprint) {
        return several() ? Hashes.ofValues(fingerprint, this) : fingerprint;
    }
}
