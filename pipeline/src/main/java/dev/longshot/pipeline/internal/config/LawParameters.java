package dev.longshot.pipeline.internal.config;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.pipeline.internal.report.Columns;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.settings.Yaml;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The numbers of one distribution, each of which may be a formula of other inputs. The section is read when a number is first asked for. After
 * that, the law can be made again at any point and on any thread.
 *
 * @param point the values of all the inputs
 */
record LawParameters(
        Section section, Columns inputs, Map<String, Formula> formulas, Map<String, double[]> read, double[] point) {
    private static final String WEIGHTS = "weights";
    private static final List<String> SINGLE =
            Stream.concat(LawConfig.NUMBERS.stream(), Stream.of("value")).toList();

    /** For a law that depends on nothing. */
    static LawParameters plain(Section section) {
        return new LawParameters(
                section, new Columns(List.of(), Map.of()), Map.of(), new ConcurrentHashMap<>(), new double[0]);
    }

    static LawParameters of(Section section, Columns inputs) {
        Map<String, Formula> formulas = new HashMap<>();
        texts(section).forEach((key, text) -> {
            if (!mentioned(text, inputs.names()).isEmpty()) {
                formulas.put(
                        key,
                        section.key(key.replaceFirst("\\d+$", ""))
                                .blame(() -> Formula.parse(text, inputs.names(), Map.of(), inputs.categories())));
            }
        });
        return new LawParameters(section, inputs, formulas, new ConcurrentHashMap<>(), new double[0]);
    }

    /** The inputs that its formulas use. */
    List<String> parents() {
        return texts(section).values().stream()
                .flatMap(text -> mentioned(text, inputs.names()).stream())
                .distinct()
                .toList();
    }

    LawParameters at(double[] values) {
        return new LawParameters(section, inputs, formulas, read, values);
    }

    double required(String key, Kind<Double> kind) {
        double[] written = once(
                key,
                () -> formulas.containsKey(key)
                        ? new double[section.required(key, Kind.TEXT).length()]
                        : new double[] {section.required(key, kind)});
        return formulas.containsKey(key) ? value(key, key, kind) : written[0];
    }

    Optional<Double> optional(String key, Kind<Double> kind) {
        if (!section.has(key)) {
            once(
                    key,
                    () -> section.optional(key, kind).stream()
                            .mapToDouble(value -> value)
                            .toArray());
            return Optional.empty();
        }
        return Optional.of(required(key, kind));
    }

    double[] list(String key, Kind<Double> kind) {
        if (!key.equals(WEIGHTS) || formulas.keySet().stream().noneMatch(name -> name.startsWith(WEIGHTS))) {
            return once(key, () -> Vectors.of(section.list(key, kind), value -> value));
        }
        double[] numbers = once(
                key,
                () -> Vectors.of(
                        section.list(key, Kind.TEXT), text -> parsed(text, kind).orElse(Double.NaN)));
        return Vectors.tabulate(
                numbers.length, i -> formulas.containsKey(WEIGHTS + i) ? value(WEIGHTS + i, key, kind) : numbers[i]);
    }

    private double[] once(String key, Supplier<double[]> reader) {
        return read.computeIfAbsent(key, absent -> reader.get());
    }

    private double value(String formula, String key, Kind<Double> kind) {
        double value = Objects.requireNonNull(formulas.get(formula)).value(point);
        return parsed(String.valueOf(value), kind)
                .orElseThrow(() -> section.key(key)
                        .error("expected " + kind.expected() + ", but it is " + Numbers.brief(value) + " where "
                                + parents().stream().map(this::described).collect(Collectors.joining(" and "))));
    }

    private String described(String input) {
        int column = inputs.names().indexOf(input);
        return input + " = "
                + (inputs.categories().containsKey(input)
                        ? inputs.text(column, point[column])
                        : Numbers.brief(point[column]));
    }

    private Optional<Double> parsed(String text, Kind<Double> kind) {
        return kind.parser()
                .apply(new Yaml.Scalar(text, false, section.key(WEIGHTS).origin()));
    }

    /** What is written for each number, unless that is a plain one. Each weight has its index after its key. */
    private static Map<String, String> texts(Section section) {
        Map<String, String> texts = new LinkedHashMap<>();
        JsonObject written = section.written().getAsJsonObject();
        BiConsumer<String, JsonElement> note = (key, value) -> {
            if (value instanceof JsonPrimitive text
                    && Kind.NUMBER
                            .parser()
                            .apply(new Yaml.Scalar(
                                    text.getAsString(), false, section.key(key).origin()))
                            .isEmpty()) {
                texts.put(key, text.getAsString());
            }
        };
        SINGLE.stream().filter(written::has).forEach(key -> note.accept(key, written.get(key)));
        if (written.get(WEIGHTS) instanceof JsonArray weights) {
            IntStream.range(0, weights.size()).forEach(i -> note.accept(WEIGHTS + i, weights.get(i)));
        }
        return texts;
    }

    /** A formula spells a name with underscores, and a function's name is followed by a bracket. */
    private static List<String> mentioned(String text, List<String> names) {
        Set<String> words = Pattern.compile("(?<![\\p{L}\\p{N}_.])[\\p{L}_][\\p{L}\\p{N}_]*+(?!\\s*\\()")
                .matcher(text.replaceAll("'[^']*'|\"[^\"]*\"", " "))
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toSet());
        return names.stream()
                .filter(name -> words.contains(String.join("_", name.split("[^\\p{L}\\p{N}_]+"))))
                .toList();
    }
}
