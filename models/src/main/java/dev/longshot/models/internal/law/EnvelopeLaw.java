package dev.longshot.models.internal.law;

import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import java.util.Optional;

/**
 * Stands for the law of an input that depends on others, where only its range matters. Its quantile at a score s is the extreme that the input
 * takes within the distance s of the centre, in normal scores, which is the first-order approximation of the true quantile.
 *
 * @param values rising, at the scores from −{@link #REACH} to {@link #REACH}
 */
public record EnvelopeLaw(double[] values, double least) implements Law {
    public static final int REACH = 8;

    @Override
    public double quantile(double score) {
        int cell = (int) Math.max(0, Math.min(2 * REACH - 1, Math.floor(score + REACH)));
        return values[cell] + (score + REACH - cell) * (values[cell + 1] - values[cell]);
    }

    @Override
    public double below(double value) {
        int next = Math.max(1, Math.min(2 * REACH, Indices.search(values, value)));
        double width = values[next] - values[next - 1];
        return Normal.STANDARD.cumulativeProbability(next - REACH - (width > 0 ? (values[next] - value) / width : 0));
    }

    @Override
    public double greatest() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public Optional<Law> between(double min, double max) {
        return Optional.empty();
    }
}
