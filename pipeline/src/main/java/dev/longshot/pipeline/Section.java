package dev.longshot.pipeline;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * Reads one mapping of a configuration. It notes each value that it hands out, defaults included, and so knows the
 * resolved configuration and which keys nobody asked for.
 */
final class Section {
    private final String prefix;
    private final Yaml.Mapping mapping;
    private final ResolvedConfig resolved;
    private final Consumer<String> notes;
    private final NamedFiles files;
    private final Set<String> asked = new LinkedHashSet<>();

    Section(Yaml.Mapping root, ResolvedConfig resolved, Consumer<String> notes, NamedFiles files) {
        this("", root, resolved, notes, files);
    }

    private Section(
            String prefix, Yaml.Mapping mapping, ResolvedConfig resolved, Consumer<String> notes, NamedFiles files) {
        this.files = files;
        this.prefix = prefix;
        this.mapping = mapping;
        this.resolved = resolved;
        this.notes = notes;
    }

    /** Refuses keys that mean nothing here under any setting. It comes first, so that a typo is not called a gap. */
    Section knowing(String... names) {
        for (String name : mapping.entries().keySet()) {
            if (!List.of(names).contains(name)) {
                throw key(name).error("unknown key" + suggestion(name, List.of(names)));
            }
        }
        return this;
    }

    Key key(String name) {
        return new Key(
                prefix + name, mapping.entries().getOrDefault(name, mapping).origin());
    }

    boolean has(String name) {
        return mapping.entries().containsKey(name) && !(mapping.entries().get(name) instanceof Yaml.Nothing);
    }

    /** The keys that have a value, in their order, for a section whose keys are the user's own. */
    List<String> names() {
        return mapping.entries().keySet().stream().filter(this::has).toList();
    }

    /** Whether a key holds keys of its own. */
    boolean nested(String name) {
        return mapping.entries().get(name) instanceof Yaml.Mapping;
    }

    /** The section as it was written. */
    JsonElement written() {
        return Json.of(mapping);
    }

    /** A nested mapping of any content, for another program to read. */
    JsonObject json(String name) {
        JsonObject content = section(name).written().getAsJsonObject();
        if (!content.isEmpty()) {
            resolved.set(prefix + name, Json.plain(content));
        }
        return content;
    }

    /** Whether a key was given with {@code --set}. */
    boolean overridden(String name) {
        return mapping.entries().containsKey(name) && key(name).origin().commandLine();
    }

    /** A nested mapping, which is empty if it was left out. */
    Section section(String name) {
        Yaml value = take(name).orElse(new Yaml.Mapping(Map.of(), key(name).origin()));
        if (value instanceof Yaml.Mapping inner) {
            return new Section(prefix + name + ".", inner, resolved, notes, files);
        }
        throw key(name).error("expected keys and values, as in {key: value}, but found " + describe(value));
    }

    <T> Optional<T> optional(String name, Kind<T> kind) {
        Optional<T> value = take(name).map(written -> parse(name, written, kind));
        value.ifPresent(present -> resolved.set(prefix + name, present));
        return value;
    }

    /** The data file or model that a key names. */
    Optional<InputFile> file(String name) {
        return optional(name, Kind.FILE).map(path -> files.find(key(name), path));
    }

    <T> T get(String name, Kind<T> kind, T fallback) {
        T value = optional(name, kind).orElse(fallback);
        resolved.set(prefix + name, value);
        return value;
    }

    /** The same as {@link #get}, for a fallback that was worked out and whose reason is worth showing. */
    <T> T chosen(String name, Kind<T> kind, T fallback, String reason) {
        return optional(name, kind).orElseGet(() -> resolved.choose(prefix + name, fallback, reason));
    }

    /** Leaves a key out of the resolved configuration. */
    void forget(String name) {
        resolved.remove(prefix + name);
    }

    <T> T required(String name, Kind<T> kind) {
        return optional(name, kind).orElseThrow(() -> key(name).error("this is missing; give " + kind.expected()));
    }

    /** A list that must be present. One value alone counts as a list. */
    <T> List<T> list(String name, Kind<T> kind) {
        Yaml value = take(name)
                .orElseThrow(() -> key(name).error("this is missing; give a list, each item " + kind.expected()));
        List<Yaml> written = value instanceof Yaml.Sequence sequence ? sequence.items() : List.of(value);
        List<T> items = written.stream().map(item -> parse(name, item, kind)).toList();
        resolved.set(
                prefix + name,
                items.stream()
                        .map(item -> item instanceof Path ? item.toString() : (Object) item)
                        .toList());
        return items;
    }

    /** A list of mappings that must be present, each like the example. */
    List<Section> sections(String name, String example) {
        String expected = "a list whose items are like " + example;
        Yaml value = take(name).orElseThrow(() -> key(name).error("this is missing; give " + expected));
        List<Section> sections = new ArrayList<>();
        for (Yaml item : value instanceof Yaml.Sequence sequence ? sequence.items() : List.of(value)) {
            if (!(item instanceof Yaml.Mapping inner)) {
                throw item.origin().error(prefix + name, "expected " + expected + ", but found " + describe(item));
            }
            sections.add(new Section(prefix + name + ".", inner, new ResolvedConfig(), notes, files));
        }
        resolved.setItems(
                prefix + name,
                sections.stream().map(section -> section.resolved).toList());
        return sections;
    }

    /** A list of lists of numbers; nothing if the value has another form. */
    Optional<double[][]> matrix(String name, Kind<Double> kind) {
        if (!(take(name).orElse(null) instanceof Yaml.Sequence rows)
                || rows.items().isEmpty()
                || !rows.items().stream().allMatch(Yaml.Sequence.class::isInstance)) {
            return Optional.empty();
        }
        List<List<Double>> values = rows.items().stream()
                .map(row -> ((Yaml.Sequence) row)
                        .items().stream().map(item -> parse(name, item, kind)).toList())
                .toList();
        resolved.set(prefix + name, values);
        return Optional.of(values.stream()
                .map(row -> row.stream().mapToDouble(value -> value).toArray())
                .toArray(double[][]::new));
    }

    /**
     * Refuses the keys that were never asked for.
     *
     * @param context the choice under which they do not apply, such as "to cloning of type random"
     * @param chosenOnCommandLine whether {@code --set} made that choice; the file's own keys are then set aside aloud
     */
    void finish(String context, boolean chosenOnCommandLine) {
        for (String name : mapping.entries().keySet()) {
            if (has(name) && !asked.contains(name)) {
                if (!chosenOnCommandLine || overridden(name)) {
                    throw key(name)
                            .error("this does not apply " + context + "; remove it"
                                    + suggestion(name, List.copyOf(asked)));
                }
                notes.accept(prefix + name + " does not apply " + context + ", and is left out");
            }
        }
    }

    private Optional<Yaml> take(String name) {
        asked.add(name);
        return Optional.ofNullable(mapping.entries().get(name)).filter(value -> has(name));
    }

    private <T> T parse(String name, Yaml value, Kind<T> kind) {
        Optional<T> parsed = value instanceof Yaml.Scalar scalar ? kind.parser().apply(scalar) : Optional.empty();
        return parsed.orElseThrow(() ->
                value.origin().error(prefix + name, "expected " + kind.expected() + ", but found " + describe(value)));
    }

    private static String describe(Yaml value) {
        if (value instanceof Yaml.Scalar scalar) {
            return "'" + scalar.text() + "'"
                    + (scalar.text().matches("-?\\d+,\\d+") ? " (write decimals with a point, and no commas)" : "");
        }
        return value instanceof Yaml.Sequence
                ? "a list"
                : value instanceof Yaml.Mapping ? "keys and values" : "nothing";
    }

    private static String suggestion(String name, List<String> names) {
        if (name.matches("\\d+")) {
            return " (inside braces a comma starts a new key: write decimals with a point)";
        }
        String typed = name.toLowerCase(Locale.ROOT);
        return names.stream()
                .min(Comparator.comparing(
                        known -> LevenshteinDistance.getDefaultInstance().apply(typed, known)))
                .map(nearest -> " (did you mean '" + nearest + "'? The keys here are " + String.join(", ", names) + ")")
                .orElse("");
    }
}
