package dev.longshot.pipeline.internal.settings;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.pipeline.internal.support.Json;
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
public final class Section {
    /** The lists for which one number would not do, so that [0,5] can only be two. */
    private static final Set<String> NEVER_SINGLE = Set.of("bounds", "range", "window", "times", "values");

    private final String prefix;
    private final Yaml.Mapping mapping;
    private final ResolvedConfig resolved;
    private final Consumer<String> notes;
    private final Source.NamedFiles files;
    private final Set<String> asked = new LinkedHashSet<>();

    public Section(Yaml.Mapping root, ResolvedConfig resolved, Consumer<String> notes, Source.NamedFiles files) {
        this("", root, resolved, notes, files);
    }

    private Section(
            String prefix,
            Yaml.Mapping mapping,
            ResolvedConfig resolved,
            Consumer<String> notes,
            Source.NamedFiles files) {
        this.files = files;
        this.prefix = prefix;
        this.mapping = mapping;
        this.resolved = resolved;
        this.notes = notes;
    }

    /** Refuses keys that mean nothing here under any setting. It comes first, so that a typo is not called a gap. */
    public Section knowing(String... names) {
        return knowing(List.of(names));
    }

    public Section knowing(List<String> names) {
        for (String name : mapping.entries().keySet()) {
            if (!names.contains(name)) {
                throw key(name).error("unknown key" + suggestion(name, names));
            }
        }
        return this;
    }

    public Key key(String name) {
        return new Key(
                prefix + name, mapping.entries().getOrDefault(name, mapping).origin());
    }

    /** A key at any depth, which points at the nearest part of it that was written. */
    public Key find(String dottedName) {
        String[] path = dottedName.split("\\.", 2);
        if (path.length == 2 && mapping.entries().get(path[0]) instanceof Yaml.Mapping inner) {
            return new Section(prefix + path[0] + ".", inner, resolved, notes, files).find(path[1]);
        }
        return new Key(prefix + dottedName, key(path[0]).origin());
    }

    /** A copy that has heard no questions yet and says nothing, in which {@code --set} has also given one key this number. */
    public Section with(String dottedName, long value) {
        Yaml.Origin commandLine = new Yaml.Origin(mapping.origin().file(), 0);
        Yaml.Scalar number = new Yaml.Scalar(String.valueOf(value), false, commandLine);
        Yaml.Mapping changed = YamlFile.with(mapping, List.of(dottedName.split("\\.", -1)), number);
        return new Section(prefix, changed, new ResolvedConfig(), note -> {}, files);
    }

    /** A copy for a look ahead. Its answers are not noted, so the resolved keys keep their order. */
    public Section aside() {
        return new Section(prefix, mapping, new ResolvedConfig(), note -> {}, files);
    }

    /** Where the values that are handed out are noted. */
    public ResolvedConfig resolved() {
        return resolved;
    }

    public boolean has(String name) {
        return mapping.entries().containsKey(name) && !(mapping.entries().get(name) instanceof Yaml.Nothing);
    }

    /** The keys that have a value, in their order, for a section whose keys are the user's own. */
    public List<String> names() {
        return mapping.entries().keySet().stream().filter(this::has).toList();
    }

    /** Whether a key holds keys of its own. */
    public boolean nested(String name) {
        return mapping.entries().get(name) instanceof Yaml.Mapping;
    }

    /** The section as it was written. */
    public JsonElement written() {
        return json(mapping);
    }

    /** A nested mapping of any content, for another program to read. */
    public JsonObject json(String name) {
        Section inner = section(name);
        requirePlainCommas(prefix + name, inner.mapping);
        JsonObject content = inner.written().getAsJsonObject();
        if (!content.isEmpty()) {
            resolved.set(prefix + name, Json.plain(content));
        }
        return content;
    }

    /** Whether a key was given with {@code --set}. */
    public boolean overridden(String name) {
        return mapping.entries().containsKey(name) && key(name).origin().commandLine();
    }

    /** A nested mapping, which is empty if it was left out. */
    public Section section(String name) {
        Yaml value = take(name).orElse(new Yaml.Mapping(Map.of(), key(name).origin()));
        if (value instanceof Yaml.Mapping inner) {
            return new Section(prefix + name + ".", inner, resolved, notes, files);
        }
        throw key(name).error("expected keys and values, as in {key: value}, but found " + describe(value));
    }

    public <T> Optional<T> optional(String name, Kind<T> kind) {
        Optional<T> value = take(name).map(written -> parse(name, written, kind));
        value.ifPresent(present -> resolved.set(prefix + name, present));
        return value;
    }

    /** A file that the one which a key names leads to, if it or a copy of it exists. */
    public Optional<InputFile> loaded(String name, Path path) {
        String label = " loads " + path.getFileName() + " "
                + Hashes.ofValues(path.toString()).substring(0, 8);
        return files.findIfThere(new Key(prefix + name + label, key(name).origin()), path);
    }

    /** The data file or model that a key names. */
    public Optional<InputFile> file(String name) {
        return optional(name, Kind.FILE).map(path -> files.find(key(name), path));
    }

    public <T> T get(String name, Kind<T> kind, T fallback) {
        T value = optional(name, kind).orElse(fallback);
        resolved.set(prefix + name, value);
        return value;
    }

    /** The same as {@link #get}, for a fallback that was worked out and whose reason is worth showing. */
    public <T> T chosen(String name, Kind<T> kind, T fallback, String reason) {
        return optional(name, kind).orElseGet(() -> resolved.choose(prefix + name, fallback, reason));
    }

    /** Takes a key as read, because it was read from another copy. */
    public void pass(String name) {
        asked.add(name);
    }

    /** Tells the user something. */
    public void note(String text) {
        notes.accept(text);
    }

    /** Leaves a key out of the resolved configuration. */
    public void forget(String name) {
        resolved.remove(prefix + name);
    }

    public <T> T required(String name, Kind<T> kind) {
        return optional(name, kind).orElseThrow(() -> key(name).error("this is missing; give " + kind.expected()));
    }

    /** A list that must be present. One value alone counts as a list. */
    public <T> List<T> list(String name, Kind<T> kind) {
        Yaml value = take(name)
                .orElseThrow(() -> key(name).error("this is missing; give a list, each item " + kind.expected()));
        List<T> items =
                value.items().stream().map(item -> parse(name, item, kind)).toList();
        if (value instanceof Yaml.Sequence sequence && items.stream().allMatch(Number.class::isInstance)) {
            Commas commas = Commas.of(sequence);
            Optional<String> doubt =
                    items.size() == 2 && NEVER_SINGLE.contains(name) ? commas.doubtFromSpelling() : commas.doubt();
            if (doubt.isPresent()) {
                throw key(name).error(doubt.get());
            }
        }
        resolved.set(
                prefix + name,
                items.stream()
                        .map(item -> item instanceof Path ? item.toString() : (Object) item)
                        .toList());
        return items;
    }

    /** A list of mappings that must be present, each like the example. */
    public List<Section> sections(String name, String example) {
        String expected = "a list whose items are like " + example;
        Yaml value = take(name).orElseThrow(() -> key(name).error("this is missing; give " + expected));
        List<Section> sections = new ArrayList<>();
        for (Yaml item : value.items()) {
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
    public Optional<double[][]> matrix(String name, Kind<Double> kind) {
        if (!(take(name).orElse(null) instanceof Yaml.Sequence rows)
                || rows.items().isEmpty()
                || !rows.items().stream().allMatch(Yaml.Sequence.class::isInstance)) {
            return Optional.empty();
        }
        requirePlainCommas(prefix + name, rows);
        List<List<Double>> values = rows.items().stream()
                .map(row -> row.items().stream()
                        .map(item -> parse(name, item, kind))
                        .toList())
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
    public void finish(String context, boolean chosenOnCommandLine) {
        for (String name : mapping.entries().keySet()) {
            if (has(name) && !asked.contains(name)) {
                if (!chosenOnCommandLine || overridden(name)) {
                    String nearest = suggestion(name, List.copyOf(asked));
                    throw key(name).error("this does not apply " + context + "; remove it" + nearest);
                }
                asked.add(name);
                notes.accept(prefix + name + " does not apply " + context + ", and is left out");
            }
        }
    }

    /** For lists at any depth whose items may have any size and order. */
    private static void requirePlainCommas(String path, Yaml value) {
        if (value instanceof Yaml.Mapping inner) {
            inner.entries().forEach((name, entry) -> requirePlainCommas(path + "." + name, entry));
        } else if (value instanceof Yaml.Sequence list) {
            Optional<String> doubt = Commas.of(list).doubtFromSpelling();
            if (doubt.isPresent()) {
                throw list.origin().error(path, doubt.get());
            }
            list.items().forEach(item -> requirePlainCommas(path, item));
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
            boolean commas = scalar.text().matches("-?[\\d.]+,[\\d,.]+");
            return "'" + scalar.text() + "'" + (commas ? " (write decimals with a point, and no commas)" : "");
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

    /** A part of a configuration. What looks like a number or a switch becomes one, unless it was quoted. */
    private static JsonElement json(Yaml value) {
        if (value instanceof Yaml.Mapping mapping) {
            JsonObject object = new JsonObject();
            mapping.entries().forEach((name, entry) -> object.add(name, json(entry)));
            return object;
        }
        if (value instanceof Yaml.Sequence sequence) {
            JsonArray array = new JsonArray();
            sequence.items().forEach(item -> array.add(json(item)));
            return array;
        }
        if (!(value instanceof Yaml.Scalar scalar)) {
            return JsonNull.INSTANCE;
        }
        boolean typed =
                !scalar.quoted() && scalar.text().matches("true|false|-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d{1,3})?");
        return typed ? JsonParser.parseString(scalar.text()) : new JsonPrimitive(scalar.text());
    }
}
