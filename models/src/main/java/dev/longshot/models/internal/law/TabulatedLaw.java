package dev.longshot.models.internal.law;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Optional;

/**
 * A law whose quantiles take a root search each, and are therefore interpolated: by the polynomial through six neighbours of a
 * table. Where the polynomial through four of them differs from that, the search is made after all.
 */
public final class TabulatedLaw implements Law {
    private static final int PER_DEVIATION = 16;
    private static final int HALF = 7 * PER_DEVIATION;

    /** The most that the two polynomials may differ by, as a share of one step of the table. */
    private static final double TOLERANCE = 1e-4;

    private final Law exact;
    private volatile double[] made = new double[0];

    /** The table is made when it is first needed. */
    public TabulatedLaw(Law exact) {
        this.exact = exact;
    }

    @Override
    public Law exact() {
        return exact;
    }

    @Override
    public double quantile(double score) {
        if (made.length == 0) {
            made = Vectors.tabulate(2 * HALF + 1, i -> exact.quantile((i - HALF) / (double) PER_DEVIATION));
        }
        double[] table = made;
        double place = score * PER_DEVIATION + HALF;
        if (!(place >= 2 && place < table.length - 3)) {
            return exact.quantile(score);
        }
        int cell = (int) place;
        double fine = through(cell - 2, 6, place);
        return Math.abs(fine - through(cell - 1, 4, place)) <= TOLERANCE * (table[cell + 1] - table[cell])
                ? Math.max(table[cell], Math.min(table[cell + 1], fine))
                : exact.quantile(score);
    }

    @Override
    public double below(double value) {
        return exact.below(value);
    }

    @Override
    public double least() {
        return exact.least();
    }

    @Override
    public double greatest() {
        return exact.greatest();
    }

    @Override
    public Optional<Law> between(double min, double max) {
        return exact.between(min, max).map(TabulatedLaw::new);
    }

    @Override
    public boolean hasVariance() {
        return exact.hasVariance();
    }

    /** Neville's scheme. */
    private double through(int first, int count, double place) {
        double[] values = Arrays.copyOfRange(made, first, first + count);
        for (int span = 1; span < count; span++) {
            for (int i = 0; i < count - span; i++) {
                values[i] += (place - first - i) * (values[i + 1] - values[i]) / span;
            }
        }
        return values[0];
    }
}
