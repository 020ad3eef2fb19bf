package dev.longshot.sampling.internal.rates;

import dev.longshot.sampling.internal.math.Vectors;
import java.nio.IntBuffer;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What the likelihood of some weighted runs depends on: how often each channel fired at each value of the covariates, and how often its own
 * rate would have it.
 */
public final class Exposures {
    /**
     * The sums at one value, by channel.
     *
     * @param variances of the counts, if they are as expected
     */
    record Row(int[] bins, double[] counts, double[] expected, double[] variances) {}

    private final Map<IntBuffer, Row> rows = new LinkedHashMap<>();
    private final int channels;

    public Exposures(Channels channels) {
        this.channels = channels.shares.length;
    }

    /** Adds others, with a weight. */
    public void add(Exposures others, double weight) {
        for (Row more : others.rows()) {
            Row row = row(more.bins);
            Vectors.add(row.counts, weight, more.counts);
            Vectors.add(row.expected, weight, more.expected);
            Vectors.add(row.variances, weight * weight, more.variances);
        }
    }

    /**
     * Adds a time at some rates, which are those of the channels from {@code first} on.
     *
     * @param fired the index among them of the one that ended it, or −1
     */
    void add(int[] bins, int first, double[] rates, double time, int fired) {
        Row row = row(bins.clone());
        for (int c = 0; c < rates.length; c++) {
            row.counts[first + c] += c == fired ? 1 : 0;
            row.expected[first + c] += rates[c] * time;
            row.variances[first + c] += rates[c] * time;
        }
    }

    Collection<Row> rows() {
        return rows.values();
    }

    private Row row(int[] bins) {
        return rows.computeIfAbsent(
                IntBuffer.wrap(bins),
                any -> new Row(bins, new double[channels], new double[channels], new double[channels]));
    }
}
