package dev.longshot.pipeline.internal.config;

import dev.longshot.datasets.RunTable;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.models.design.Input;
import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.report.Columns;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Numbers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The items of {@code inputs}.
 *
 * @param columns all of them, in their order
 * @param usual those that vary. A law that depends on others is that for their medians
 * @param fixed the others, each a function of the values of all, and after those that it uses
 * @param dependents the laws that depend on others, each after those others
 * @param measured by name, the laws that come from a table
 */
public record InputList(
        Columns columns,
        Inputs usual,
        List<Fixed> fixed,
        List<Dependent> dependents,
        Map<String, InputsConfig.Measured> measured,
        List<String> warnings) {
    /** The fewest values of double precision within a deviation of the median. */
    private static final double FEWEST_VALUES = 1_000;

    /** Experiments are rounded to about this share of their range. */
    private static final double RESOLUTION = 1e-6;

    private static final int MOST_MEASUREMENTS = 1_000_000;

    /** A constant, or a formula of other inputs. */
    public record Fixed(int column, ToDoubleFunction<double[]> value) {}

    /** @param parents those of its formulas' inputs that vary, and those that the others among them use */
    record Dependent(String name, List<String> parents, Function<double[], Input> law, Key key) {}

    static InputList of(Inputs own) {
        return new InputList(new Columns(own.names(), Map.of()), own, List.of(), List.of(), Map.of(), List.of());
    }

    static InputList read(Section root) {
        Map<String, Section> sections = new LinkedHashMap<>();
        Map<String, List<String>> categories = new LinkedHashMap<>();
        for (Section section : root.sections("inputs", "{name: x1, distribution: normal, mean: 0, sd: 1}")) {
            section.knowing(
                    Stream.concat(Stream.of("name", "bounds", "value", "file", "column"), LawConfig.KEYS.stream())
                            .toArray(String[]::new));
            String name = section.required("name", InputsConfig.NAME);
            if (sections.put(name, section) != null) {
                throw section.key("name").error("two inputs are named " + name);
            }
            Optional.of(LawConfig.categories(section))
                    .filter(own -> !own.isEmpty())
                    .ifPresent(own -> categories.put(name, own));
        }
        Reader reader = new Reader(new Columns(List.copyOf(sections.keySet()), categories), sections);
        sections.keySet().forEach(name -> reader.read(name, List.of()));
        if (reader.random.isEmpty() && !reader.fixed.isEmpty()) {
            throw root.key("inputs").error("every input is a constant, so nothing is random");
        }
        Inputs usual = root.key("inputs")
                .blame(() -> Inputs.of(sections.keySet().stream()
                        .flatMap(name -> Stream.ofNullable(reader.random.get(name)))
                        .toList()));
        return new InputList(reader.columns, usual, reader.fixed, reader.dependents, reader.measured, reader.warnings);
    }

    /** The values of all the inputs, from a point that begins with those of the random ones. */
    public double[] whole(double[] point) {
        double[] whole = Arrays.copyOf(point, columns.names().size());
        if (!fixed.isEmpty()) {
            boolean[] set = new boolean[whole.length];
            fixed.forEach(one -> set[one.column] = true);
            for (int j = 0, next = 0; j < whole.length; j++) {
                whole[j] = set[j] ? 0 : point[next++];
            }
            fixed.forEach(one -> whole[one.column] = one.value.applyAsDouble(whole));
        }
        return whole;
    }

    /** Some inputs with the laws that depend on others. */
    Inputs dependent(Inputs independent) {
        Inputs inputs = independent;
        for (Dependent one : dependents) {
            Inputs before = inputs;
            inputs = one.key.blame(
                    () -> before.conditional(one.name, one.parents, point -> one.law.apply(whole(point))));
        }
        return inputs;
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

    /** Reads each input after those that it depends on. */
    private static final class Reader {
        private final Columns columns;
        private final Map<String, Section> sections;
        private final double[] medians;
        private final Map<String, Input> random = new HashMap<>();
        private final List<Fixed> fixed = new ArrayList<>();
        private final List<Dependent> dependents = new ArrayList<>();
        private final Map<String, InputsConfig.Measured> measured = new LinkedHashMap<>();
        private final List<String> warnings = new ArrayList<>();

        /** For each input that is read, the random ones that its value is a function of. */
        private final Map<String, List<String>> sources = new HashMap<>();

        Reader(Columns columns, Map<String, Section> sections) {
            this.columns = columns;
            this.sections = sections;
            medians = new double[sections.size()];
        }

        /** @param waiting the inputs that wait for this one */
        List<String> read(String name, List<String> waiting) {
            Section section = Objects.requireNonNull(sections.get(name));
            List<String> chain =
                    Stream.concat(waiting.stream(), Stream.of(name)).toList();
            if (waiting.contains(name)) {
                throw section.key("distribution")
                        .error("the laws depend on each other in a circle: "
                                + String.join(" uses ", chain.subList(chain.indexOf(name), chain.size()))
                                + "; give one of them plain numbers");
            }
            if (sources.containsKey(name)) {
                return sources.get(name);
            }
            LawParameters given = LawParameters.of(section, columns);
            List<String> parents = new ArrayList<>();
            for (String parent : given.parents()) {
                parents.addAll(read(parent, chain));
            }
            int column = columns.names().indexOf(name);
            if (LawConfig.kind(section).equals(LawConfig.CONSTANT)) {
                double usual = given.at(medians).required("value", Kind.NUMBER);
                section.finish("to a constant input", false);
                Formula formula = given.formulas().get("value");
                fixed.add(new Fixed(column, formula == null ? whole -> usual : formula::value));
                medians[column] = usual;
                sources.put(name, parents);
                return parents;
            }
            Input input = spread(section, LawConfig.read(given.at(medians), name, () -> measurements(section, name)));
            random.put(name, input);
            medians[column] = input.quantile(0);
            if (!parents.isEmpty()) {
                dependents.add(
                        new Dependent(name, parents, LawConfig.dependent(given, name), section.key("distribution")));
            }
            sources.put(name, List.of(name));
            return List.of(name);
        }

        private double[] measurements(Section section, String name) {
            Path path = section.required("file", Kind.FILE);
            InputFile file = section.loaded("file", path)
                    .orElseThrow(() -> section.key("file").error(path + " is not a file"));
            String column = section.get("column", InputsConfig.NAME, name);
            RunTable table =
                    file.read(from -> RunTable.read(from, List.of(column), Optional.empty(), MOST_MEASUREMENTS));
            table.notes().forEach(note -> warnings.add(path + ": " + note));
            measured.put(name, new InputsConfig.Measured(file, table.runs().size(), LawConfig.fitted(section)));
            String count = Numbers.count(table.runs().size());
            warnings.add(
                    LawConfig.fitted(section)
                            ? "the law of " + name + " is fitted to " + count
                                    + " measurements; the intervals allow for its parameters, but take its family on trust"
                            : name + " follows its " + count
                                    + " measurements and never lies beyond them; the intervals leave out how little they may say of its law");
            return table.runs().stream().mapToDouble(run -> run.inputs()[0]).toArray();
        }
    }
}
