package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.longshot.dynamics.Guide;
import dev.longshot.dynamics.Model;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Yaml;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds config.schema.json against the parser, on the configurations in schema/samples.yaml. */
public class ConfigSchemaTest {
    /** Only the Python package can serve this type, so it has no sample. */
    private static final String PYTHON = "python";

    private static final List<String> TYPE_KEYS = List.of("type", "distribution");
    private static final List<String> FORMS = List.of(
            "null",
            "-1",
            "0",
            "0.25",
            "2",
            "1e3",
            "\"1_000\"",
            "\"0.05pi\"",
            "true",
            "\"Off\"",
            "\"a\"",
            "[1, \"2_0\"]");

    private static final List<SchemaProbe> PROBES = new ArrayList<>();
    private static final List<Read> READ = new ArrayList<>();

    /** A key that the parser reads in a sample, with the schema that an editor offers for it. */
    private record Read(SchemaProbe probe, String key, JsonNode schema) {
        @Override
        public String toString() {
            return probe.dotted(key) + " in " + probe.document();
        }
    }

    /** The class of the samples whose type is java. */
    public static final class Still implements Model, Guide {
        @Override
        public int steps() {
            return 10;
        }

        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return new double[1];
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {}

        @Override
        public double observe(double[] state) {
            return state[0];
        }

        @Override
        public Guide.Kind guideKind() {
            return Guide.Kind.FORECAST;
        }

        @Override
        public double guide(double[] state, int step) {
            return state[0];
        }
    }

    @BeforeAll
    static void askTheParser(@TempDir Path folder) throws IOException {
        Files.writeString(
                folder.resolve("a.csv"),
                IntStream.range(0, 50).mapToObj(String::valueOf).collect(Collectors.joining("\n", "a\n", "\n")));
        Schemas.yaml(IOUtils.resourceToString("/schema/samples.yaml", StandardCharsets.UTF_8))
                .get("sections")
                .properties()
                .forEach(section -> section.getValue()
                        .forEach(sample ->
                                PROBES.add(new SchemaProbe(folder.resolve("job.yaml"), section.getKey(), sample))));
        for (SchemaProbe probe : PROBES) {
            assertEquals("", probe.refusal(), probe::toString);
            assertEquals(List.of(), Schemas.CONFIG.faults(probe.document()), probe::toString);
            Map<String, JsonNode> offered = probe.offered();
            probe.schemaKeys().stream()
                    .filter(probe::parserReads)
                    .forEach(key -> READ.add(new Read(probe, key, offered.getOrDefault(key, Schemas.json("{}")))));
        }
    }

    private static Set<String> words(JsonNode schema) {
        Set<String> words = new TreeSet<>();
        schema.path("enum").valueStream().filter(JsonNode::isTextual).forEach(word -> words.add(word.asText()));
        return words;
    }

    /** The samples' keys, in groups that share one place in the schema. */
    private static Stream<List<Read>> byPlace() {
        return READ.stream()
                .collect(Collectors.groupingBy(Read::schema, IdentityHashMap::new, Collectors.toList()))
                .values()
                .stream();
    }

    private static <T> Set<String> union(List<T> items, Function<T, Set<String>> part) {
        return items.stream().flatMap(item -> part.apply(item).stream()).collect(Collectors.toCollection(TreeSet::new));
    }

    @Test
    void bothKnowTheSameKeysInEachSection() {
        assertAll(PROBES.stream().map(probe -> () -> {
            Set<String> allowed = probe.schemaKeys();

            // The weights and clones of an event along the path do not list theirs.
            probe.parserKeys().ifPresent(known -> assertEquals(known, allowed, probe::toString));
            assertNotEquals(
                    List.of(), Schemas.CONFIG.faults(probe.with("nonsense", "1").document()), probe::toString);
        }));
    }

    @Test
    void eachTypeOffersTheKeysThatTheParserReadsForIt() {
        Map<List<Object>, List<SchemaProbe>> byType = PROBES.stream()
                .collect(Collectors.groupingBy(probe -> List.of(
                        probe.path(), TYPE_KEYS.stream().map(probe::given).toList(), probe.offered())));
        assertAll(byType.values().stream()
                .map(probes -> () -> assertEquals(
                        READ.stream()
                                .filter(read -> probes.contains(read.probe()))
                                .map(Read::key)
                                .collect(Collectors.toCollection(TreeSet::new)),
                        probes.get(0).offered().keySet(),
                        probes.get(0)::toString)));
    }

    @Test
    void everyTypeAndEveryKeyHasASample() {
        for (String path :
                List.of("/system", "/estimator", "/estimator/weights", "/estimator/cloning", "/inputs", "/blackbox")) {
            List<Read> types = READ.stream()
                    .filter(read -> read.probe().path().matches(path + "(/\\d)?") && TYPE_KEYS.contains(read.key()))
                    .toList();
            Set<String> unsampled = union(types, read -> words(read.schema()));
            types.forEach(
                    read -> unsampled.remove(read.probe().given(read.key()).asText()));
            unsampled.remove(PYTHON);
            assertEquals(Set.of(), unsampled, path);
        }
        Set<JsonNode> sampled = READ.stream().map(Read::schema).collect(Collectors.toSet());
        assertEquals(
                List.of(),
                Schemas.CONFIG.root().findValues("properties").stream()
                        .flatMap(ConfigSchemaTest::keysWithin)
                        .filter(key -> key.has("description") && !sampled.contains(key))
                        .map(key -> key.get("description").asText())
                        .filter(description -> !description.contains("Python"))
                        .toList());
    }

    private static Stream<JsonNode> keysWithin(JsonNode properties) {
        return properties
                .valueStream()
                .flatMap(key -> Stream.concat(
                        Stream.of(Schemas.CONFIG.follow(key)),
                        key.findValues("properties").stream().flatMap(ConfigSchemaTest::keysWithin)));
    }

    @Test
    void bothKnowTheSameWords() {
        assertAll(byPlace()
                .filter(reads -> !reads.get(0).key().equals("between"))
                .map(reads -> () -> {
                    Read first = reads.get(0);
                    Set<String> words = words(first.schema());

                    Set<String> listed = union(
                            reads, read -> read.probe().parserWords(read.key()).orElse(Set.of()));
                    // The parser may refuse a word that it lists, as it does learned clones for ams; or it may list
                    // none.
                    Set<String> taken = new TreeSet<>(listed.isEmpty() ? words : listed);
                    taken.removeIf(word -> (listed.isEmpty() || !words.contains(word))
                            && reads.stream()
                                    .map(read -> read.probe()
                                            .with(read.key(), '"' + word + '"')
                                            .refusal())
                                    .allMatch(refusal ->
                                            refusal.contains(" " + first.probe().dotted(first.key()) + ": ")));
                    assertEquals(taken, words, first::toString);
                }));
    }

    @Test
    void everyKeyIsDescribedInOneSentence() {
        assertAll(READ.stream()
                .map(read -> () -> assertTrue(
                        read.schema().path("description").asText().matches("[A-Z]((?!\\. ).)*\\."), read::toString)));
    }

    @Test
    void theDefaultsAreThoseOfTheResolvedConfiguration() {
        Map<SchemaProbe, JsonNode> resolved = new IdentityHashMap<>();
        List<Read> leftOut = READ.stream()
                .filter(read -> read.probe().given(read.key()).isMissingNode())
                .toList();
        assertAll(leftOut.stream().map(read -> () -> {
            JsonNode section = resolved.computeIfAbsent(read.probe(), SchemaProbe::resolved);
            JsonNode actual = section.path(read.key());
            JsonNode stated = read.schema().path("default");
            // An editor's tooltip shows the description alone, so that has the default too.
            String description = read.schema().path("description").asText();
            if (stated.isMissingNode()) {
                assertTrue(!actual.isValueNode() || description.contains("default"), read::toString);
            } else {
                assertTrue(description.endsWith("; the default is " + stated.asText() + "."), read::toString);
                assertTrue(actual.isMissingNode() || value(actual).equals(value(stated)), () -> read + " is " + actual);
            }
        }));
    }

    private static Object value(JsonNode written) {
        return Kind.NUMBER
                .parser()
                .apply(new Yaml.Scalar(written.asText(), false, new Yaml.Origin(Path.of(""), 1)))
                .<Object>map(number -> number)
                .orElse(written.asText());
    }

    @Test
    void noValueIsFlaggedThatTheParserTakes() {
        assertEquals(
                List.of(),
                byPlace()
                        .map(reads -> reads.get(0))
                        .flatMap(read -> FORMS.stream().map(form -> read.probe().with(read.key(), form)))
                        .filter(probe ->
                                !Schemas.CONFIG.faults(probe.document()).isEmpty()
                                        && probe.refusal().isEmpty())
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{system: {type: kuramoto-sivashinsky, length: '32 * π', dt: .25}, event: {thresholds: −2.}, estimator: }",
                "{system: {type: lorenz96, points: ~}, estimator: {budget: 1e5, compare: yes, interacting: ON, weights: }}",
                "inputs: [&a {name: a, distribution: normal, mean: 0, sd: 1},"
                        + " {<<: *a, name: b, distribution: uniform, mean: null, sd: null, min: 0, max: 1}]",
                "{blackbox: {type: oscillator}, correlation: [[1, 0.5], [0.5, 1]]}",
                "{inputs: {name: a, distribution: normal, mean: 0, sd: 1}, outputs: [{name: u, above: 1}],"
                        + " blackbox: {type: formula, expression: {u: 2 * a}}}",
                "system: {type: equations, initial: {x: 2pi}, parameters: {k: 1_0}, drift: {x: 0}, diffusion: {x: {a: 1, b: k}},"
                        + " correlation: {a: {b: 0.5}}, observable: x, dt: 1, horizon: 1}",
            })
    void whatPeopleWriteIsValid(String text) {
        JsonNode document = Schemas.yaml(text);
        assertEquals("", new SchemaProbe(Path.of("job.yaml"), "", document).refusal());
        assertEquals(List.of(), Schemas.CONFIG.faults(document));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sytem: {type: lorenz96}",
                "system: {type: lorenz69}",
                "system: lorenz96",
                "system: {type: lorenz96, dt: -1}",
                "system: {type: lorenz96, dt: '0,5'}",
                "{system: {type: lorenz96}, design: {}}",
                "event: {thresholds: [1, high]}",
                "event: {thresholds: 1, return_times: maybe}",
                "estimator: {particels: 5}",
                "estimator: {particles: 2.5}",
                "inputs: [{name: a, distribution: normal, mean: 0, std: 1}]",
                "inputs: [{name: [a], distribution: normal}]",
                "{blackbox: {type: borehole}, estimator: {type: hmc}}",
            })
    void aSlipIsFlagged(String text) {
        assertFalse(Schemas.CONFIG.faults(Schemas.yaml(text)).isEmpty());
    }
}
