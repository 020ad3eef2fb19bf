package dev.longshot.pipeline;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.longshot.pipeline.internal.design.DesignStages;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.store.MissingStage;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.plan.Choices;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

/**
 * One section of a valid configuration, about which both the parser and the schema are asked. The parser answers by its messages.
 *
 * @param file where the configuration is taken to be
 * @param path such as "/estimator/weights"
 */
record SchemaProbe(Path file, String path, JsonNode document) {
    private static final Pattern KEYS = Pattern.compile("unknown key .*The keys here are (.*)\\)");
    private static final Pattern WORDS = Pattern.compile("expected one of (.*), but found");

    /** No key takes this value. */
    private static final String NONSENSE = "[[[0]]]";

    /** @param value in JSON */
    SchemaProbe with(String key, String value) {
        ObjectNode copy = document.deepCopy();
        copy.withObject(path).set(key, Schemas.json(value));
        return new SchemaProbe(file, path, copy);
    }

    JsonNode given(String key) {
        return document.at(path + "/" + key);
    }

    /** The section as {@code config.yaml} would have it. */
    JsonNode resolved() {
        JsonNode section = Schemas.yaml(parse()).at(path);
        return section.isArray() ? section.get(0) : section;
    }

    /** The parser's message, which is empty if it accepts the configuration. */
    String refusal() {
        try {
            parse();
            return "";
        } catch (BadInputException refused) {
            return refused.getMessage();
        }
    }

    /** The keys that the parser knows here under any type, unless it does not list them. */
    Optional<Set<String>> parserKeys() {
        return listed(KEYS, with("nonsense", "1").refusal());
    }

    /** Whether the parser looks at a key's value here. */
    boolean parserReads(String key) {
        return with(key, NONSENSE).refusal().contains(" " + dotted(key) + ": expected ");
    }

    /** The words that the parser takes for a key, if it lists them. */
    Optional<Set<String>> parserWords(String key) {
        return listed(WORDS, with(key, NONSENSE).refusal())
                .or(() -> listed(WORDS, with(key, "\"nonsense\"").refusal()));
    }

    /** The keys that the schema allows here under any type. */
    Set<String> schemaKeys() {
        Set<String> keys = new TreeSet<>();
        for (JsonNode part : applying()) {
            Schemas.CONFIG.follow(part.path("propertyNames")).path("enum").forEach(key -> keys.add(key.asText()));
            if (!part.path("additionalProperties").asBoolean(true)) {
                part.get("properties").fieldNames().forEachRemaining(keys::add);
            }
        }
        keys.remove("<<");
        return keys;
    }

    /** The keys that an editor offers here, each with its schema. */
    Map<String, JsonNode> offered() {
        Map<String, JsonNode> offered = new TreeMap<>();
        applying()
                .forEach(part -> part.path("properties")
                        .properties()
                        .forEach(key -> offered.put(key.getKey(), Schemas.CONFIG.follow(key.getValue()))));
        return offered;
    }

    String dotted(String key) {
        return (path + "/" + key).replaceAll("/\\d+", "").substring(1).replace('/', '.');
    }

    private List<JsonNode> applying() {
        return Schemas.CONFIG.applying(document, path);
    }

    private String parse() {
        AtomicReference<String> resolved = new AtomicReference<>();
        SystemJob.open(
                Schemas.source(file, document.toPrettyString()),
                note -> {},
                job -> resolved.set(job.config().resolved().yaml()),
                design -> {
                    // Only its plan shows whether a method serves a black box.
                    DesignStages.plan(
                            design,
                            Choices.UNHEARD,
                            () -> (point, seed) -> 0,
                            new StageStore(file.resolveSibling("run"), new MissingStage(), Terminal.silent()));
                    resolved.set(design.resolved().yaml());
                });
        return resolved.get();
    }

    private static Optional<Set<String>> listed(Pattern list, String message) {
        return list.matcher(message)
                .results()
                .findFirst()
                .map(found -> new TreeSet<>(List.of(found.group(1).split(", "))));
    }
}
