package dev.longshot.models.internal.engine;

import java.util.ArrayList;
import java.util.List;

/**
 * The layout of a batch of activations: by block of samples, then position, then channel, then sample. The last block is padded. The
 * padding may hold anything, since no sum over samples reads it.
 */
public record ActivationLayout(int positions, int batch, int channels) {
    /** The samples in a block. */
    public static final int LANES = 32;

    public int blocks() {
        return (batch + LANES - 1) / LANES;
    }

    /** The values of one sample. */
    public int features() {
        return positions * channels;
    }

    /** The length of a buffer that holds it. */
    public int size() {
        return Math.multiplyExact(blocks() * LANES, features());
    }

    /** Where a sample's value lies. Its features are the channels of each position in turn. */
    public int index(int sample, int feature) {
        return (sample / LANES * features() + feature) * LANES + sample % LANES;
    }

    /** A buffer's values, from the features of up to a batch of samples. The rest are 0. */
    public double[] pack(List<double[]> rows) {
        double[] values = new double[size()];
        for (int sample = 0; sample < rows.size(); sample++) {
            double[] row = rows.get(sample);
            int first = index(sample, 0);
            for (int feature = 0; feature < row.length; feature++) {
                values[first + feature * LANES] = row[feature];
            }
        }
        return values;
    }

    /** The features of the first samples, from a buffer's values. */
    public List<double[]> unpack(double[] values, int samples) {
        List<double[]> rows = new ArrayList<>(samples);
        for (int sample = 0; sample < samples; sample++) {
            double[] row = new double[features()];
            int first = index(sample, 0);
            for (int feature = 0; feature < row.length; feature++) {
                row[feature] = values[first + feature * LANES];
            }
            rows.add(row);
        }
        return rows;
    }
}
