package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.gson.FieldNamingPolicy;
import dev.longshot.pipeline.internal.density.DensityJson;
import dev.longshot.pipeline.internal.design.DesignJson;
import dev.longshot.pipeline.internal.estimate.TailJson;
import dev.longshot.pipeline.internal.run.SweepReport;
import java.io.IOException;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.commons.lang3.ClassUtils;
import org.apache.commons.lang3.reflect.TypeUtils;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds result.schema.json against the records that are written. ReleasedRunTest validates a run of each released method. */
class ResultSchemaTest {
    private static final Map<Class<?>, String> TYPES = Map.of(
            Double.class, "number",
            Integer.class, "integer",
            Long.class, "integer",
            Boolean.class, "boolean",
            String.class, "string",
            List.class, "array");

    @TempDir
    Path folder;

    /** Notes the JSON types of a value and of all within it, by their paths. */
    private static void written(String path, AnnotatedType type, Map<String, Set<String>> found) {
        Class<?> raw = ClassUtils.primitiveToWrapper(TypeUtils.getRawType(type.getType(), null));
        Set<String> types = found.computeIfAbsent(path, any -> new TreeSet<>());
        types.add(TYPES.getOrDefault(raw, "object"));
        if (type.isAnnotationPresent(Nullable.class)) {
            types.add("null");
        }
        if (type instanceof AnnotatedParameterizedType generic) {
            AnnotatedType[] arguments = generic.getAnnotatedActualTypeArguments();
            written(path + (raw == List.class ? "[]" : ".*"), arguments[arguments.length - 1], found);
        } else if (raw.isRecord()) {
            fields(path, raw, found);
        }
    }

    private static void fields(String path, Class<?> record, Map<String, Set<String>> found) {
        for (Field field : record.getDeclaredFields()) {
            if (!Modifier.isStatic(field.getModifiers())) {
                String name = FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES.translateName(field);
                written(path + "." + name, field.getAnnotatedType(), found);
            }
        }
    }

    /** The same as the schema has them. */
    private static void described(String path, JsonNode reference, Map<String, Set<String>> found) {
        JsonNode schema = Schemas.RESULT.follow(reference);
        if (schema.isMissingNode()) {
            return;
        }
        JsonNode type = schema.path("type");
        found.put(
                path,
                new TreeSet<>(
                        type.isArray()
                                ? type.valueStream().map(JsonNode::asText).toList()
                                : List.of(type.asText())));
        described(path + "[]", schema.path("items"), found);
        described(path + ".*", schema.path("additionalProperties"), found);
        schema.path("properties").properties().forEach(field -> {
            assertTrue(field.getValue().has("description"), path + "." + field.getKey());
            described(path + "." + field.getKey(), field.getValue(), found);
        });
    }

    private static List<String> beyond(Map<String, Set<String>> these, Map<String, Set<String>> others) {
        return these.entrySet().stream()
                .filter(field -> !others.entrySet().contains(field))
                .map(Object::toString)
                .toList();
    }

    @Test
    void theSchemaHasTheFieldsOfTheRecordsWithTheirTypes() {
        Map<String, Set<String>> written = new TreeMap<>(Map.of("", Set.of("object")));
        List.of(TailJson.class, DensityJson.class, DesignJson.class, SweepReport.Added.class)
                .forEach(record -> fields("", record, written));
        Map<String, Set<String>> described = new TreeMap<>();
        described("", Schemas.RESULT.root(), described);

        assertEquals(List.of(), beyond(written, described), "the schema lacks these");
        assertEquals(List.of(), beyond(described, written), "no record has these");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{system: {type: ornstein-uhlenbeck, dt: 0.25}, event: {of: any-time, reach: x0 > 0.5, before: x0 < -0.5},"
                        + " estimator: {type: monte-carlo, particles: 20, replicates: 2}}",
                "{inputs: {name: a, distribution: normal, mean: 0, sd: 1}, blackbox: {type: formula, expression: a},"
                        + " event: {thresholds: 2, probabilities: 0.1}, estimator: {type: subset, budget: 1000}}",
            })
    void aRunWritesValidFiles(String config) throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", config).succeeded();
        Schemas.assertDescribe(shell);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gan", "instanton", "design"})
    void theFilesOfTheReleaseAreValid(String name) throws IOException {
        Schemas.assertDescribe(ReleasedFolder.unpack("finished/" + name, folder).shell());
    }

    @Test
    void aFurtherFieldIsAllowedButNotAWrongOne() throws IOException {
        ObjectNode result = (ObjectNode) Schemas.json(
                ReleasedFolder.unpack("finished/monte-carlo", folder).shell().read("result.json"));
        result.put("later", 1).withObject("/estimates/0").put("later", 1);
        assertEquals(List.of(), Schemas.RESULT.faults(result));
        result.withObject("/estimates/0").put("probability", "small");
        assertFalse(Schemas.RESULT.faults(result).isEmpty());
    }
}
