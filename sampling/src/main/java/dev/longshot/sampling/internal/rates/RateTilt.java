package dev.longshot.sampling.internal.rates;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The factors by which the rates of a jump process are multiplied. It is stored by its components' names.
 *
 * @param projection null unless it takes the place of the splits
 * @param moves those of a run, on average
 * @param thorough whether it can be trusted to know every route
 */
public record RateTilt(
        List<RateTilt.Split> splits, @Nullable Projection projection, double moves, boolean thorough) {
    /**
     * Two factors for the channels from {@code first} to before {@code end}: one for where a covariate's bin is below the cut, and one for
     * elsewhere.
     */
    public record Split(int first, int end, int covariate, int cut, double below, double above) {
        double factor(int[] bins) {
            return bins[covariate] < cut ? below : above;
        }
    }

    /** Multiplies the values of the channels from {@code first} on by their factors. */
    void apply(int[] bins, int first, double[] values) {
        for (Split split : splits) {
            double factor = split.factor(bins);
            for (int c = Math.max(split.first, first); c < Math.min(split.end, first + values.length); c++) {
                values[c - first] *= factor;
            }
        }
    }
}
