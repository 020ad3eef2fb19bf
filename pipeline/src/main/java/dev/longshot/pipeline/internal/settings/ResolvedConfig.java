package dev.longshot.pipeline.internal.settings;

import dev.longshot.sampling.internal.plan.Choices;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.common.FlowStyle;

/** Every setting in force, as a configuration that repeats the run. It is only ever written, never consulted. */
public final class ResolvedConfig implements Choices {
    private final Map<String, Object> entries = new LinkedHashMap<>();
    private final List<String> chosen = new ArrayList<>();

    @Override
    public void set(String dottedKey, Object value) {
        String[] path = dottedKey.split("\\.", 2);
        if (path.length == 1) {
            entries.put(dottedKey, value instanceof Path ? value.toString() : value);
        } else {
            section(path[0]).set(path[1], value);
        }
    }

    /** A list of mappings. Each item is a configuration of its own, in which only this key is set, perhaps later. */
    void setItems(String dottedKey, List<ResolvedConfig> items) {
        set(dottedKey, new Items(dottedKey, items));
    }

    private record Items(String dottedKey, List<ResolvedConfig> items) {
        List<Map<String, Object>> trees() {
            return items.stream().map(item -> item.section(dottedKey).tree()).toList();
        }
    }

    private ResolvedConfig section(String dottedKey) {
        String[] path = dottedKey.split("\\.", 2);
        ResolvedConfig inner = (ResolvedConfig) entries.computeIfAbsent(path[0], name -> new ResolvedConfig());
        return path.length == 1 ? inner : inner.section(path[1]);
    }

    @Override
    public void remove(String dottedKey) {
        String[] path = dottedKey.split("\\.", 2);
        if (path.length == 1) {
            entries.remove(dottedKey);
        } else if (entries.get(path[0]) instanceof ResolvedConfig inner) {
            inner.remove(path[1]);
        }
    }

    /** A copy that lacks some keys, and the reasons for choices. */
    public ResolvedConfig without(String... dottedKeys) {
        ResolvedConfig copy = new ResolvedConfig();
        entries.forEach((name, value) ->
                copy.entries.put(name, value instanceof ResolvedConfig inner ? inner.without() : value));
        Arrays.stream(dottedKeys).forEach(copy::remove);
        return copy;
    }

    /** A copy that lacks a key which the releases did not have, and so is hashed as theirs were. */
    public ResolvedConfig unhashed(String dottedKey) {
        ResolvedConfig copy = without(dottedKey);
        copy.chosen.addAll(chosen);
        return copy;
    }

    @Override
    public <T> T choose(String dottedKey, T value, String reason) {
        set(dottedKey, value);
        chosen.add("# " + dottedKey + " was chosen: " + reason + "\n");
        return value;
    }

    public String yaml() {
        DumpSettings style = DumpSettings.builder()
                .setDefaultFlowStyle(FlowStyle.BLOCK)
                .setIndicatorIndent(2)
                .setIndentWithIndicator(true)
                .setSplitLines(false)
                .build();
        return String.join("", chosen) + new Dump(style).dumpToString(tree());
    }

    private Map<String, Object> tree() {
        Map<String, Object> tree = new LinkedHashMap<>(entries);
        tree.replaceAll((name, value) -> value instanceof ResolvedConfig inner
                ? inner.tree()
                : value instanceof Items list ? list.trees() : value);
        return tree;
    }

    @Override
    public void note(String choice) {
        chosen.add("# " + choice + "\n");
    }
}
