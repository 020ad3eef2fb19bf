package dev.longshot.pipeline.internal.settings;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** Parses a configuration file, and lays {@code --set} options over it. Nothing in the text can name a Java type. */
final class YamlFile {
    private static final int MAX_DEPTH = 20;
    private static final int MAX_VALUES = 100_000;
    private static final int MAX_CHARACTERS = 4_000_000;
    private static final String MERGE = "<<";
    private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");

    private final IntFunction<Yaml.Origin> lines;
    private final String key;
    private int values;
    private long characters;

    private YamlFile(IntFunction<Yaml.Origin> lines, String key) {
        this.lines = lines;
        this.key = key;
    }

    static Yaml.Mapping parse(Path file, String text, List<String> overrides) {
        Yaml root = new YamlFile(line -> new Yaml.Origin(file, line), "").parse(text);
        if (!(root instanceof Yaml.Mapping mapping)) {
            String problem =
                    "a configuration is a set of keys, such as 'system: {type: lorenz96}' and 'event: {thresholds: [1500]}'";
            throw root.origin().error("", problem);
        }
        Yaml.Origin commandLine = new Yaml.Origin(file, 0);
        Yaml.Mapping merged = mapping;
        for (String override : overrides) {
            String[] parts = override.split("=", 2);
            if (parts.length < 2) {
                throw commandLine.error(override, "write it as KEY=VALUE, such as estimator.particles=200");
            }
            Yaml value = new YamlFile(line -> commandLine, parts[0]).parse(parts[1]);
            merged = with(merged, List.of(parts[0].strip().split("\\.", MAX_DEPTH)), value);
        }
        return merged;
    }

    static Yaml.Mapping with(Yaml.Mapping mapping, List<String> path, Yaml value) {
        Map<String, Yaml> entries = new LinkedHashMap<>(mapping.entries());
        Yaml.Mapping inner = entries.get(path.get(0)) instanceof Yaml.Mapping present
                ? present
                : new Yaml.Mapping(Map.of(), value.origin());
        entries.put(path.get(0), path.size() == 1 ? value : with(inner, path.subList(1, path.size()), value));
        return new Yaml.Mapping(entries, mapping.origin());
    }

    private Yaml parse(String written) {
        // Web pages and word processors turn spaces into no-break spaces, and some editors pad lines with tabs.
        String text = written.replace('\u00a0', ' ').replaceAll("(?m)[ \\t]++$", "");
        LoadSettings settings =
                LoadSettings.builder().setMaxAliasesForCollections(MAX_VALUES).build();
        try {
            // The composer recurses, so the depth is checked on the flat events first.
            int depth = 0;
            for (Object event : new Parse(settings).parseString(text)) {
                depth += event instanceof CollectionStartEvent ? 1 : event instanceof CollectionEndEvent ? -1 : 0;
                checkSize(depth, lines.apply(1));
            }
            return new Compose(settings)
                    .composeString(text)
                    .map(node -> convert(node, key, origin(node.getStartMark()), 0))
                    .orElse(new Yaml.Nothing(lines.apply(1)));
        } catch (MarkedYamlEngineException e) {
            String context = e.getContext() == null
                    ? ""
                    : e.getContext() + " from line "
                            + origin(e.getContextMark()).line() + ", ";
            throw origin(e.getProblemMark())
                    .error(key, "this is not valid YAML: " + (key.isEmpty() ? context : "") + e.getProblem());
        } catch (YamlEngineException e) {
            throw lines.apply(1).error(key, "this is not valid YAML: " + e.getMessage());
        }
    }

    private Yaml convert(Node node, String path, Yaml.Origin origin, int depth) {
        values++;
        characters += node instanceof ScalarNode scalar ? scalar.getValue().length() : 0;
        checkSize(depth, origin);
        if (node instanceof ScalarNode scalar) {
            return scalar.isPlain() && NULLS.contains(scalar.getValue())
                    ? new Yaml.Nothing(origin)
                    : new Yaml.Scalar(scalar.getValue(), !scalar.isPlain(), origin);
        }
        if (node instanceof SequenceNode sequence) {
            List<Node> items = sequence.getValue();
            return new Yaml.Sequence(
                    items.stream()
                            .map(item -> convert(item, path, origin(item.getStartMark()), depth + 1))
                            .toList(),
                    IntStream.range(1, items.size())
                            .filter(i -> unspaced(items.get(i - 1), items.get(i)))
                            .boxed()
                            .collect(Collectors.toSet()),
                    origin);
        }
        return new Yaml.Mapping(entries(((MappingNode) node).getValue(), path, depth), origin);
    }

    private Map<String, Yaml> entries(List<NodeTuple> written, String path, int depth) {
        Map<String, Yaml> entries = new LinkedHashMap<>();
        Set<String> own = new HashSet<>();
        for (int i = 0; i < written.size(); i++) {
            NodeTuple entry = written.get(i);
            Yaml.Origin at = origin(entry.getKeyNode().getStartMark());
            if (!(entry.getKeyNode() instanceof ScalarNode name)) {
                throw at.error(key, "a key must be a plain word");
            }
            if (!own.add(name.getValue())) {
                throw at.error(name.getValue(), "this key is given twice; keep one");
            }
            String inner = path.isEmpty() ? name.getValue() : path + "." + name.getValue();
            if (i + 1 < written.size()) {
                requireWhole(entry.getValueNode(), written.get(i + 1), inner, at);
            }
            if (name.isPlain() && name.getValue().equals(MERGE)) {
                merge(convert(entry.getValueNode(), path, at, depth + 1), inner, entries);
            } else {
                entries.put(name.getValue(), convert(entry.getValueNode(), inner, at, depth + 1));
            }
        }
        return entries;
    }

    /** A mapping's own keys win wherever they stand, and then those of the earlier mapping in a list. */
    private static void merge(Yaml value, String path, Map<String, Yaml> entries) {
        for (Yaml source : value.items()) {
            if (!(source instanceof Yaml.Mapping mapping)) {
                String problem =
                        "this merges keys and values, as in '<<: *base', or a list of such, as in '<<: [*a, *b]'";
                throw value.origin().error(path, problem);
            }
            mapping.entries().forEach(entries::putIfAbsent);
        }
    }

    /** YAML reads {a: 2,5} as a = 2 and an empty key 5, which no one would notice among the user's own keys. */
    private static void requireWhole(Node value, NodeTuple next, String path, Yaml.Origin at) {
        if (unspaced(value, next.getKeyNode())
                && value instanceof ScalarNode first
                && next.getKeyNode() instanceof ScalarNode second
                && next.getValueNode() instanceof ScalarNode after
                && after.getValue().isEmpty()) {
            Optional<String> number = Commas.asOneNumber(first.getValue(), second.getValue());
            if (number.isPresent()) {
                throw at.error(
                        path,
                        "inside braces a comma starts a new key, so '" + first.getValue() + "," + second.getValue()
                                + "' is cut in two; write decimals with a point, and no commas, as in " + number.get());
            }
        }
    }

    private static boolean unspaced(Node first, Node second) {
        Optional<Integer> afterComma = first.getEndMark().map(end -> end.getIndex() + 1);
        return plain(first)
                && plain(second)
                && afterComma.equals(second.getStartMark().map(Mark::getIndex));
    }

    private static boolean plain(Node node) {
        return node instanceof ScalarNode scalar && scalar.isPlain();
    }

    private void checkSize(int depth, Yaml.Origin origin) {
        if (depth > MAX_DEPTH || values > MAX_VALUES || characters > MAX_CHARACTERS) {
            throw origin.error(
                    key,
                    "a configuration may nest " + MAX_DEPTH + " deep and hold " + MAX_VALUES + " values of "
                            + MAX_CHARACTERS
                            + " characters in all, aliases expanded; use fewer aliases, and move long lists into data files");
        }
    }

    private Yaml.Origin origin(Optional<Mark> mark) {
        return lines.apply(mark.map(Mark::getLine).orElse(0) + 1);
    }
}
