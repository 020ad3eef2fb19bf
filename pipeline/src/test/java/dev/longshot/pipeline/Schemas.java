package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.ResolvedConfig;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.settings.Source;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The schemas that {@code longshot schema} prints, read as a validator and an editor read them. */
enum Schemas {
    CONFIG("config"),
    RESULT("result");

    private final SchemaRegistry registry = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7);
    private final Map<JsonNode, Schema> conditions = new HashMap<>();
    private final JsonNode root;
    private final Schema validator;

    Schemas(String kind) {
        root = json(Shell.call("schema", kind).succeeded().out());
        validator = registry.getSchema(root);
    }

    /** The result and the resolved configuration in a run folder are both valid. */
    static void assertDescribe(Shell shell) throws IOException {
        assertEquals(List.of(), RESULT.faults(json(shell.read("result.json"))));
        assertEquals(List.of(), CONFIG.faults(yaml(shell.read("config.yaml"))));
    }

    static JsonNode json(String text) {
        try {
            return Mapper.JSON.readTree(text);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** As in an editor, merge keys are expanded, and {@code yes} and {@code 20_000} are text. */
    static JsonNode yaml(String text) {
        Source source = source(Path.of("job.yaml"), text);
        return json(new Section(source.parse(), new ResolvedConfig(), note -> {}, source.named())
                .written()
                .toString());
    }

    static Source source(Path file, String text) {
        return new Source(InputFile.configuration(file, ""), text, List.of(), new Source.NamedFiles(Map.of()));
    }

    JsonNode root() {
        return root;
    }

    List<String> faults(JsonNode document) {
        return validator.validate(document).stream().map(Object::toString).toList();
    }

    /** What a schema refers to, or else itself. */
    JsonNode follow(JsonNode schema) {
        return schema.has("$ref") ? root.requiredAt(schema.get("$ref").asText().substring(1)) : schema;
    }

    /** Every part of the schema that applies to the value at a path, such as "/system/initial". */
    List<JsonNode> applying(JsonNode document, String path) {
        List<JsonNode> found = new ArrayList<>();
        if (path.isEmpty()) {
            gather(root, document, found);
            return found;
        }
        int slash = path.lastIndexOf('/');
        for (JsonNode outer : applying(document, path.substring(0, slash))) {
            JsonNode named = document.at(path.substring(0, slash)).isArray()
                    ? outer.path("items")
                    : outer.path("properties").path(path.substring(slash + 1));
            gather(named.isObject() ? named : outer.path("additionalProperties"), document.at(path), found);
        }
        return found;
    }

    private void gather(JsonNode reference, JsonNode value, List<JsonNode> found) {
        JsonNode schema = follow(reference);
        if (!schema.isObject()) {
            return;
        }
        found.add(schema);
        schema.path("allOf").forEach(part -> gather(part, value, found));
        if (schema.has("if")) {
            boolean holds = conditions
                    .computeIfAbsent(schema.get("if"), registry::getSchema)
                    .validate(value)
                    .isEmpty();
            gather(schema.path(holds ? "then" : "else"), value, found);
        }
    }

    /** An enum's constants are made before its own static fields. */
    private interface Mapper {
        ObjectMapper JSON = new ObjectMapper();
    }
}
