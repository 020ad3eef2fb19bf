package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.formula.Formula;
import dev.longshot.models.design.Correlation;
import dev.longshot.models.design.Input;
import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.report.Columns;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The {@code inputs} of a black box, with their {@code correlation}, {@code constraints} and {@code fidelity}.
 *
 * @param random those that vary, which are all that a method sees
 * @param listed all of them, in the order in which the black box takes them
 * @param correlation what its coefficients mean, if there are any
 */
public record InputsConfig(
        Inputs random,
        InputList listed,
        Optional<Correlation> correlation,
        Optional<FidelityConfig> fidelity,
        List<String> warnings) {
    /** A column's name. A number would be taken for data, and a line break would split the header. */
    public static final Kind<String> NAME = Kind.TEXT.where(
            "a name with a letter in it, on one line",
            name -> name.chars().anyMatch(Character::isLetter)
                    && name.chars().noneMatch(Character::isISOControl)
                    && name.length() <= 200);

    private static final Kind<Double> COEFFICIENT =
            Kind.NUMBER.where("a number from -1 to 1", value -> Math.abs(value) <= 1);

    /**
     * The table behind a law, and how many values it has.
     *
     * @param fitted whether a family is fitted to them; otherwise the law is empirical
     */
    public record Measured(InputFile file, int count, boolean fitted) {}

    /**
     * Reads those keys, and {@code correlation_type}.
     *
     * @param builtIn the black box's own inputs, if it has any
     */
    public static InputsConfig read(Section root, Optional<Inputs> builtIn) {
        InputList listed = builtIn.filter(present -> !root.has("inputs"))
                .map(InputList::of)
                .orElseGet(() -> InputList.read(root));
        if (!root.has("correlation") && root.has("correlation_type")) {
            throw root.key("correlation_type").error("there is no correlation for this to apply to");
        }
        InputsConfig independent =
                new InputsConfig(listed.usual(), listed, Optional.empty(), Optional.empty(), listed.warnings());
        InputsConfig joint = root.has("correlation") ? independent.correlated(root) : independent;
        Inputs inputs = listed.dependent(joint.random);
        for (String text : root.has("constraints") ? root.list("constraints", Kind.TEXT) : List.<String>of()) {
            inputs = constrained(inputs, listed, text, root.key("constraints"));
        }
        return new InputsConfig(
                inputs,
                listed,
                joint.correlation,
                FidelityConfig.read(root, listed.columns().names()),
                joint.warnings);
    }

    /** What the black box takes: all the inputs, and then the fidelity if there is one. */
    public Columns columns() {
        return fidelity.map(own -> own.after(listed.columns())).orElse(listed.columns());
    }

    public List<String> names() {
        return columns().names();
    }

    public Map<String, Measured> measured() {
        return listed.measured();
    }

    /** The values of {@link #columns}, from a design's point. One without a fidelity is of the target. */
    public double[] whole(double[] point) {
        double[] inputs = listed.whole(point);
        return fidelity.map(own -> ArrayUtils.add(
                        inputs, own.value(point.length > random.dimension() ? (int) point[point.length - 1] : 0)))
                .orElse(inputs);
    }

    /** The same with other fidelities. */
    public InputsConfig with(FidelityConfig other) {
        return new InputsConfig(random, listed, correlation, Optional.of(other), warnings);
    }

    /** Whether the values of all the inputs lie about four deviations out or more, singly or together. Correlations are left out. */
    public boolean farOut(double[] whole) {
        double[] scores = Vectors.of(random.list(), input -> {
            double value = whole[listed.columns().names().indexOf(input.name())];
            double side = Math.signum(value - input.quantile(0));
            return IntStream.range(0, 16)
                            .filter(quarters -> side * (value - input.quantile(side * quarters / 4)) > 0)
                            .count()
                    / 4.0;
        });
        return Moments.max(scores) == 4
                || Vectors.dot(scores, scores) > scores.length + 4 * Math.sqrt(2.0 * scores.length) + 4;
    }

    /** The tables that were read. */
    public List<InputFile> files() {
        return measured().values().stream().map(Measured::file).distinct().toList();
    }

    private static Inputs constrained(Inputs inputs, InputList listed, String text, Key key) {
        try {
            Formula condition = Formula.parse(
                    text, listed.columns().names(), Map.of(), listed.columns().categories());
            Formula margin = condition
                    .margin()
                    .orElseThrow(
                            () -> new IllegalArgumentException("this is no condition; write one such as a + b <= 1"));
            return inputs.constrained(point -> {
                double[] whole = listed.whole(point);
                // On its edge, the margin cannot tell whether a condition holds.
                return condition.value(whole) > 0 ? 0 : Math.min(-Double.MIN_NORMAL, margin.value(whole));
            });
        } catch (IllegalArgumentException fault) {
            throw key.error("'" + text + "': " + fault.getMessage());
        }
    }

    private InputsConfig correlated(Section root) {
        double[][] matrix = root.matrix("correlation", COEFFICIENT)
                .map(rows -> ofRandom(root, rows))
                .orElseGet(() -> fromPairs(root, random.names()));
        Optional<Correlation> given = root.optional("correlation_type", Kind.oneOf("pearson", "spearman", "copula"))
                .map(word -> Correlation.valueOf(word.toUpperCase(Locale.ROOT)));
        Correlation kind = given.orElse(Correlation.COPULA);
        Inputs joint = root.key("correlation").blame(() -> random.correlated(matrix, kind));
        List<String> all = new ArrayList<>(warnings);
        IntPredicate correlated =
                j -> Arrays.stream(matrix[j]).filter(value -> value != 0).count() > 1;
        IntStream.range(0, matrix.length)
                .filter(correlated)
                .mapToObj(random.list()::get)
                .filter(input -> input.categories().size() > 2)
                .findFirst()
                .ifPresent(input -> {
                    throw root.key("correlation")
                            .error("the categories of " + input.name()
                                    + " have no order, and so no correlation; make another input's law depend on them");
                });
        if (given.isEmpty()
                && IntStream.range(0, matrix.length)
                        .filter(correlated)
                        .anyMatch(j -> !normal(random.list().get(j)))) {
            all.add(
                    "the correlation is taken to be that of the inputs' normal scores; if it is that of their values or of their ranks, set correlation_type to pearson or spearman, and otherwise to copula");
        }
        return new InputsConfig(joint, listed, Optional.of(kind), fidelity, all);
    }

    /** Only a normal input's quantiles rise evenly. */
    private static boolean normal(Input input) {
        double step = input.quantile(1) - input.quantile(0);
        return IntStream.of(-4, 4)
                .allMatch(score -> Math.abs(input.quantile(score) - input.quantile(0) - score * step) < 1e-3 * step);
    }

    /** A matrix may have rows for the constants too, if they are correlated with nothing. */
    private double[][] ofRandom(Section root, double[][] rows) {
        List<String> names = listed.columns().names();
        if (rows.length != names.size() || Arrays.stream(rows).anyMatch(row -> row.length != rows.length)) {
            return rows;
        }
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < rows.length; j++) {
                if (i != j && !random.names().contains(names.get(i)) && (rows[i][j] != 0 || rows[j][i] != 0)) {
                    throw root.key("correlation")
                            .error(names.get(i) + " is a constant, so it has no correlation with " + names.get(j));
                }
            }
        }
        int[] kept = random.names().stream().mapToInt(names::indexOf).toArray();
        return Arrays.stream(kept)
                .mapToObj(i -> Arrays.stream(kept).mapToDouble(j -> rows[i][j]).toArray())
                .toArray(double[][]::new);
    }

    private static double[][] fromPairs(Section root, List<String> names) {
        double[][] matrix = new double[names.size()][names.size()];
        IntStream.range(0, names.size()).forEach(i -> matrix[i][i] = 1);
        for (Section pair : root.sections("correlation", "{between: [x1, x2], coefficient: 0.5}")) {
            List<Integer> between = pair
                    .knowing("between", "coefficient")
                    .list("between", Kind.oneOf(names.toArray(String[]::new)))
                    .stream()
                    .map(names::indexOf)
                    .toList();
            if (between.size() != 2 || matrix[between.get(0)][between.get(1)] != 0) {
                throw pair.key("between").error("name two different inputs, and each pair once");
            }
            double coefficient = pair.required("coefficient", COEFFICIENT);
            matrix[between.get(0)][between.get(1)] = coefficient;
            matrix[between.get(1)][between.get(0)] = coefficient;
        }
        return matrix;
    }
}
