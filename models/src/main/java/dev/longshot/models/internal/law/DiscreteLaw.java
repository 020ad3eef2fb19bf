package dev.longshot.models.internal.law;

import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/** A few values, each with its probability. */
public final class DiscreteLaw implements Law {
    private final double[] values;
    private final double[] masses;

    /** The normal scores at which one value gives way to the next. */
    private final double[] cuts;

    private DiscreteLaw(double[] values, double[] masses) {
        this.values = values;
        this.masses = masses;
        cuts = Vectors.tabulate(values.length - 1, i -> {
            double below = Arrays.stream(masses, 0, i + 1).sum();
            return below < 0.5
                    ? Normal.STANDARD.inverseCumulativeProbability(below)
                    : Normal.STANDARD.inverseSurvivalProbability(
                            Arrays.stream(masses, i + 1, masses.length).sum());
        });
    }

    /** For values in any order, and weights with any sum. There is none unless two different values have a weight. */
    public static Optional<Law> of(double[] values, double[] weights) {
        Map<Double, Double> merged = new TreeMap<>();
        IntStream.range(0, values.length)
                .filter(i -> weights[i] > 0)
                .forEach(i -> merged.merge(values[i] + 0.0, weights[i], Double::sum));
        if (merged.size() < 2) {
            return Optional.empty();
        }
        double[] masses = MathArrays.normalizeArray(Vectors.of(merged.values(), weight -> weight), 1);
        return Optional.of(new DiscreteLaw(Vectors.of(merged.keySet(), value -> value), masses));
    }

    @Override
    public double quantile(double score) {
        return values[Indices.search(cuts, score)];
    }

    @Override
    public double below(double value) {
        int index = indexNear(value);
        return Math.min(1, Arrays.stream(masses, 0, index).sum() + masses[index] / 2);
    }

    @Override
    public double least() {
        return values[0];
    }

    @Override
    public double greatest() {
        return values[values.length - 1];
    }

    @Override
    public Optional<Law> between(double min, double max) {
        return of(values, Vectors.tabulate(values.length, i -> min <= values[i] && values[i] <= max ? masses[i] : 0));
    }

    @Override
    public double nearest(double value) {
        return values[indexNear(value)];
    }

    private int indexNear(double value) {
        int next = Math.min(values.length - 1, Indices.search(values, value));
        return next > 0 && value - values[next - 1] < values[next] - value ? next - 1 : next;
    }
}
