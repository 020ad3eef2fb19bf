package dev.longshot.models.design;

import dev.longshot.models.internal.law.DiscreteLaw;
import dev.longshot.models.internal.law.Nataf;
import dev.longshot.models.internal.math.Normal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Finds the correlations of the inputs' normal scores that give their values, or their ranks, the wanted ones. */
record Copula(List<Input> inputs, Correlation kind) {

    double[][] matrix(double[][] wanted) {
        Map<Integer, Nataf> expansions = new HashMap<>();
        double[][] matrix = new double[wanted.length][wanted.length];
        for (int i = 0; i < wanted.length; i++) {
            matrix[i][i] = 1;
            for (int j = 0; j < i; j++) {
                matrix[i][j] = wanted[i][j] == 0 ? 0 : ofScores(j, i, wanted[i][j], expansions);
                matrix[j][i] = matrix[i][j];
            }
        }
        return matrix;
    }

    private double ofScores(int first, int second, double wanted, Map<Integer, Nataf> expansions) {
        Nataf one = expansions.computeIfAbsent(first, this::expand);
        Nataf other = expansions.computeIfAbsent(second, this::expand);
        return one.ofScores(other, wanted)
                .orElseThrow(() -> new IllegalArgumentException(String.format(
                        Locale.ROOT,
                        "the laws of %s and %s cannot reach a correlation of %s; they allow only values between %.3f and %.3f",
                        inputs.get(first).name(),
                        inputs.get(second).name(),
                        wanted,
                        one.least(other),
                        one.greatest(other))));
    }

    private Nataf expand(int index) {
        Input input = inputs.get(index);
        if (kind == Correlation.SPEARMAN) {
            return new Nataf(
                    input.law() instanceof DiscreteLaw law
                            ? score -> law.below(law.quantile(score))
                            : Normal.STANDARD::cumulativeProbability);
        }
        if (!input.law().hasVariance()) {
            throw new IllegalArgumentException(
                    input.name() + " has no finite variance, and so no Pearson correlation; give Spearman's");
        }
        return new Nataf(input::quantile);
    }
}
