package dev.longshot.models.internal.law;

import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import java.util.Arrays;
import java.util.Optional;

/** The law of some measurements: each gap between two neighbours has the same probability, spread evenly over it. */
public record EmpiricalLaw(double[] sorted) implements Law {

    /** There is none unless two of them differ. */
    public static Optional<Law> of(double[] measurements) {
        double[] sorted = Arrays.stream(measurements).sorted().toArray();
        return sorted.length > 1 && sorted[0] < sorted[sorted.length - 1]
                ? Optional.of(new EmpiricalLaw(sorted))
                : Optional.empty();
    }

    @Override
    public double quantile(double score) {
        double place = Normal.STANDARD.cumulativeProbability(score) * (sorted.length - 1);
        int gap = Math.min(sorted.length - 2, (int) place);
        return Math.min(sorted[gap + 1], sorted[gap] + (place - gap) * (sorted[gap + 1] - sorted[gap]));
    }

    @Override
    public double below(double value) {
        int next = Math.max(1, Math.min(sorted.length - 1, Indices.search(sorted, value)));
        double width = sorted[next] - sorted[next - 1];
        double within = width > 0 ? (value - sorted[next - 1]) / width : 0.5;
        return Math.max(0, Math.min(1, (next - 1 + within) / (sorted.length - 1)));
    }

    @Override
    public double least() {
        return sorted[0];
    }

    @Override
    public double greatest() {
        return sorted[sorted.length - 1];
    }

    @Override
    public Optional<Law> between(double min, double max) {
        return of(Arrays.stream(sorted)
                .filter(value -> min <= value && value <= max)
                .toArray());
    }
}
