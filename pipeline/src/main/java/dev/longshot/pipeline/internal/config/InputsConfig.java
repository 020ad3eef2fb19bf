package dev.longshot.pipeline.internal.config;

import dev.longshot.datasets.RunTable;
import dev.longshot.models.design.Correlation;
import dev.longshot.models.design.Input;
import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The {@code inputs} and {@code correlation} of a black box.
 *
 * @param random those that vary, which are all that a method sees
 * @param names those of all of them, in the order in which the black box takes them
 * @param constants the values of the others, by name
 * @param measured by name, those that have an empirical law
 * @param correlation what its coefficients mean, if there are any
 */
public record InputsConfig(
        Inputs random,
        List<String> names,
        Map<String, Double> constants,
        Map<String, InputsConfig.Measured> measured,
        Optional<Correlation> correlation,
        List<String> warnings) {
    /** A column's name. A number would be taken for data, and a line break would split the header. */
    public static final Kind<String> NAME = Kind.TEXT.where(
            "a name with a letter in it, on one line",
            name -> name.chars().anyMatch(Character::isLetter)
                    && name.chars().noneMatch(Character::isISOControl)
                    && name.length() <= 200);

    private static final Kind<Double> COEFFICIENT =
            Kind.NUMBER.where("a number from -1 to 1", value -> Math.abs(value) <= 1);

    /** The fewest values of double precision within a deviation of the median. */
    private static final double FEWEST_VALUES = 1_000;

    /** Experiments are rounded to about this share of their range. */
    private static final double RESOLUTION = 1e-6;

    private static final int MOST_MEASUREMENTS = 1_000_000;

    /** The table behind an empirical law, and how many values it has. */
    public record Measured(InputFile file, int count) {}

    /**
     * Reads both keys, and {@code correlation_type}.
     *
     * @param builtIn the black box's own inputs, if it has any
     */
    public static InputsConfig read(Section root, Optional<Inputs> builtIn) {
        InputsConfig independent = builtIn.filter(present -> !root.has("inputs"))
                .map(own -> new InputsConfig(own, own.names(), Map.of(), Map.of(), Optional.empty(), List.of()))
                .orElseGet(() -> listed(root));
        if (!root.has("correlation") && root.has("correlation_type")) {
            throw root.key("correlation_type").error("there is no correlation for this to apply to");
        }
        return root.has("correlation") ? independent.correlated(root) : independent;
    }

    /** The values of all the inputs, from those of the random ones. */
    public double[] whole(double[] point) {
        if (constants.isEmpty()) {
            return point;
        }
        double[] whole = new double[names.size()];
        int next = 0;
        for (int j = 0; j < whole.length; j++) {
            Double constant = constants.get(names.get(j));
            whole[j] = constant == null ? point[next++] : constant;
        }
        return whole;
    }

    /** Whether the values of all the inputs lie about four deviations out or more, singly or together. Correlations are left out. */
    public boolean farOut(double[] whole) {
        double[] scores = Vectors.of(random.list(), input -> {
            double value = whole[names.indexOf(input.name())];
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
        return measured.values().stream().map(Measured::file).distinct().toList();
    }

    private static InputsConfig listed(Section root) {
        List<Input> random = new ArrayList<>();
        Set<String> names = new LinkedHashSet<>();
        Map<String, Double> constants = new HashMap<>();
        Map<String, Measured> measured = new LinkedHashMap<>();
        List<String> warnings = new ArrayList<>();
        for (Section section : root.sections("inputs", "{name: x1, distribution: normal, mean: 0, sd: 1}")) {
            section.knowing(
                    Stream.concat(Stream.of("name", "bounds", "value", "file", "column"), LawConfig.KEYS.stream())
                            .toArray(String[]::new));
            String name = section.required("name", NAME);
            if (!names.add(name)) {
                throw section.key("name").error("two inputs are named " + name);
            }
            if (LawConfig.kind(section).equals(LawConfig.CONSTANT)) {
                constants.put(name, section.required("value", Kind.NUMBER));
                section.finish("to a constant input", false);
            } else {
                random.add(spread(
                        section, LawConfig.read(section, name, () -> measurements(section, name, measured, warnings))));
            }
        }
        if (random.isEmpty() && !constants.isEmpty()) {
            throw root.key("inputs").error("every input is a constant, so nothing is random");
        }
        Inputs joint = root.key("inputs").blame(() -> Inputs.of(random));
        return new InputsConfig(joint, List.copyOf(names), constants, measured, Optional.empty(), warnings);
    }

    private static double[] measurements(
            Section section, String name, Map<String, Measured> measured, List<String> warnings) {
        Path path = section.required("file", Kind.FILE);
        InputFile file = section.loaded("file", path)
                .orElseThrow(() -> section.key("file").error(path + " is not a file"));
        String column = section.get("column", NAME, name);
        RunTable table = file.read(from -> RunTable.read(from, List.of(column), Optional.empty(), MOST_MEASUREMENTS));
        table.notes().forEach(note -> warnings.add(path + ": " + note));
        measured.put(name, new Measured(file, table.runs().size()));
        warnings.add(
                name + " follows its " + Numbers.count(table.runs().size())
                        + " measurements and never lies beyond them; the intervals leave out how little they may say of its law");
        return table.runs().stream().mapToDouble(run -> run.inputs()[0]).toArray();
    }

    /** A surrogate must tell an input's values apart. An initial state, which may be barely perturbed, need not. */
    private static Input spread(Section section, Input input) {
        String kind = LawConfig.kind(section);
        if (kind.equals("discrete") || kind.equals(LawConfig.EMPIRICAL)) {
            return input;
        }
        double low = input.quantile(-1);
        double high = input.quantile(1);
        if (!(high - low >= Math.max(1 / LawConfig.LARGEST, FEWEST_VALUES * Math.ulp(input.quantile(0))))) {
            throw section.key("distribution")
                    .error(
                            input.name() + " varies too little about " + Numbers.brief(input.quantile(0))
                                    + " for its values to be told apart; subtract that value, use other units, or make it a constant");
        }
        double lowest = LawConfig.lowest(input);
        double highest = LawConfig.highest(input);
        double share = input.logarithmic()
                ? Math.log(high / low) / Math.log(highest / lowest)
                : (high - low) / (highest - lowest);
        // A heavy tail is drawn in, so only given ends can crowd the bulk.
        if (share < RESOLUTION && (section.has("bounds") || section.has("min") || section.has("max"))) {
            throw section.key(section.has("bounds") ? "bounds" : "distribution")
                    .error("most of " + input.name() + " lies within a millionth of its range, from "
                            + Numbers.brief(lowest) + " to " + Numbers.brief(highest)
                            + ", so experiments would miss it; bring its bounds, min or max closer, or leave them out");
        }
        return input;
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
        if (given.isEmpty()
                && IntStream.range(0, matrix.length)
                        .filter(correlated)
                        .anyMatch(j -> !normal(random.list().get(j)))) {
            all.add(
                    "the correlation is taken to be that of the inputs' normal scores; if it is that of their values or of their ranks, set correlation_type to pearson or spearman, and otherwise to copula");
        }
        return new InputsConfig(joint, names, constants, measured, Optional.of(kind), all);
    }

    /** Only a normal input's quantiles rise evenly. */
    private static boolean normal(Input input) {
        double step = input.quantile(1) - input.quantile(0);
        return IntStream.of(-4, 4)
                .allMatch(score -> Math.abs(input.quantile(score) - input.quantile(0) - score * step) < 1e-3 * step);
    }

    /** A matrix may have rows for the constants too, if they are correlated with nothing. */
    private double[][] ofRandom(Section root, double[][] rows) {
        if (rows.length != names.size() || Arrays.stream(rows).anyMatch(row -> row.length != rows.length)) {
            return rows;
        }
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < rows.length; j++) {
                if (i != j && constants.containsKey(names.get(i)) && (rows[i][j] != 0 || rows[j][i] != 0)) {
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
