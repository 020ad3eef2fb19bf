package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * The run folders of 0.1.0 are reused whole. A stage's hash covers the names of record components, so renaming or adding
 * one fails here. Mend the code then, and not the pin: users' folders hold the old hash.
 */
class ReleasedRunTest {
    @TempDir
    Path folder;

    /** Every kind of stage and every type of system, with each stage as NAME-HASH. */
    static final List<Arguments> PINS = List.of(
            Arguments.of("monte-carlo", Set.of("estimate-b5c637570d5fcb60")),
            Arguments.of("fixed-weights", Set.of("comparison-165db09199f3d27d", "estimate-034182bb35cfdda9")),
            Arguments.of(
                    "aimed-weights",
                    Set.of("estimate-92f96c643332a11c", "pilot-3b0c338f3ba70ea5", "weights-89468a1260903e6e")),
            Arguments.of("rare-path-weights", Set.of("estimate-b60899b02ea8669c", "pilot-3b0c338f3ba70ea5")),
            Arguments.of("path-weights", Set.of("estimate-5a591c90b0d0e635", "pilot-3b0c338f3ba70ea5")),
            Arguments.of("ladder", Set.of("estimate-13fc545d563d3476")),
            Arguments.of("non-interacting", Set.of("estimate-8aba50062550f833", "pilot-3b0c338f3ba70ea5")),
            Arguments.of(
                    "budget-only",
                    Set.of("estimate-418064fde451a3ed", "pilot-876de8e9bfc9c03b", "weights-a785d14cb5d3c0ca")),
            Arguments.of(
                    "lorenz96-given-noise",
                    Set.of("estimate-634d12eda666faac", "noise-69f6f0e8cb09157a", "pilot-1d042c6979d7eec7")),
            Arguments.of(
                    "lorenz96-chosen-noise",
                    Set.of(
                            "estimate-7e057519bde10b1c",
                            "lyapunov-14fd8afe5d58e4ed",
                            "noise-1367b86a551110f0",
                            "pilot-1d042c6979d7eec7")),
            Arguments.of(
                    "look-ahead",
                    Set.of("doubled-clones-bf3fac982289fbdb", "estimate-7a4dfde9110c5055", "score-fe3c318eacf55022")),
            Arguments.of(
                    "gan",
                    Set.of(
                            "calibration-0f419e0461e1bf67",
                            "estimate-0dbe7b806a68911a",
                            "gan-1-6cc66b999edb2b80",
                            "gan-70d6f676d11a98b6",
                            "moments-1-b9e541aad08b0311",
                            "moments-f530eab2f4f82454",
                            "pilot-e9e98079fa855cb9",
                            "snapshots-4cb816c97adc7ad8",
                            "tail-1-32fad7950f2cf510",
                            "unselected-clones-5297d495b10dfaac")),
            Arguments.of(
                    "controlled-clones",
                    Set.of(
                            "doubled-clones-9d1b5464f12b22af",
                            "estimate-a8ea25ffb6fb1300",
                            "gan-5db75a4ce15727c0",
                            "moments-b4a7e8441d565fce",
                            "pilot-be9f2417f3fc4a91",
                            "snapshots-d23b945c63734da6",
                            "unselected-clones-fd1c5c48ff1367c1")),
            Arguments.of(
                    "instanton",
                    Set.of(
                            "direct-23902e8f2f9f088d",
                            "estimate-6bb53b65541a85cd",
                            "hmc-8596c522ff8b81ab",
                            "instantons-5389978b801843da",
                            "waypoints-d54445e9fd23d3e1")),
            Arguments.of(
                    "refinement",
                    Set.of("estimate-91947ff1f949831b", "instantons-2456d0fe4246f06c", "refinement-d6442191b3685c31")),
            Arguments.of(
                    "hmc",
                    Set.of("estimate-8830926d36225d22", "instantons-5389978b801843da", "waypoints-d54445e9fd23d3e1")),
            Arguments.of("design", Set.of("design-e75219925f6ea957", "estimate-7c822b85c8e53224")),
            Arguments.of("kuramoto-sivashinsky", Set.of("estimate-b834becbc3db7fb5")),
            Arguments.of("burgers", Set.of("estimate-565cdef248c6e064")),
            Arguments.of("equations", Set.of("estimate-a979a66f7bcc9372")),
            Arguments.of("process", Set.of("estimate-724b5c66ac2d0e4b")),
            Arguments.of("restart-files", Set.of("estimate-bf26258195278599")),
            Arguments.of("java", Set.of("estimate-7cd5f046688aca91")));

    @ParameterizedTest(name = "{0}")
    @FieldSource("PINS")
    void aFinishedRunKeepsItsHashesAndRedoesNothing(String name, Set<String> pinned) throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/" + name, folder);
        Map<String, String> stages = run.stages();
        String replicates = run.take("replicates.csv");
        JsonObject released = Files.exists(run.file("result.json")) ? run.result() : new JsonObject();

        run.rerun();

        JsonObject result = run.result();
        // A design's result lists no stages, so there the files alone tell.
        assertEquals(
                new TreeSet<>(pinned),
                result.has("stages") ? listed(result) : run.stages().keySet());
        assertEquals(stages, run.stages());
        assertEquals(replicates, run.shell().read("replicates.csv"));
        assertFieldsRemain("result", released, result);
        Schemas.assertDescribe(run.shell());
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "stopped-budget-only,f94e382bdbe81ea640a3d9a5505a4a230e8d25e698b2c72d11dfececd21bcf16",
        "stopped-restart-files,8a2856efc9b6bfc1dbb45cff2a83df1252905673b5b849551837150d02c5567a"
    })
    void aStoppedRunGoesOnToTheReplicatesOfTheRelease(String name, String unbroken) throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack(name, folder);
        String said = run.rerun();
        assertTrue(said.contains("estimate: going on from the work that was kept"), said);
        assertFalse(said.contains("damaged"), said);
        assertEquals(unbroken, DigestUtils.sha256Hex(run.shell().read("replicates.csv")));
    }

    @Test
    void aFinishedRunGrowsFromItsReplicates() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/fixed-weights", folder);
        String replicates = run.take("replicates.csv");
        String said = run.rerun("--set", "estimator.replicates=3");
        assertTrue(said.contains("estimate: going on from the work that was kept"), said);
        assertTrue(run.shell().read("replicates.csv").startsWith(replicates));
    }

    static Set<String> listed(JsonObject result) {
        Set<String> names = new TreeSet<>();
        for (JsonElement element : result.getAsJsonArray("stages")) {
            JsonObject stage = element.getAsJsonObject();
            names.add(stage.get("name").getAsString() + "-"
                    + stage.get("hash").getAsString().substring(0, 16));
        }
        return names;
    }

    /** Users' scripts read result.json, so a field may be added, but none may go. */
    static void assertFieldsRemain(String path, JsonElement released, JsonElement present) {
        if (released instanceof JsonObject fields) {
            assertTrue(present.isJsonObject(), path);
            for (String key : fields.keySet()) {
                assertTrue(present.getAsJsonObject().has(key), path + "." + key + " is gone");
                assertFieldsRemain(
                        path + "." + key,
                        fields.get(key),
                        present.getAsJsonObject().get(key));
            }
        } else if (released.isJsonArray()
                && !released.getAsJsonArray().isEmpty()
                && !present.getAsJsonArray().isEmpty()) {
            assertFieldsRemain(
                    path + "[0]",
                    released.getAsJsonArray().get(0),
                    present.getAsJsonArray().get(0));
        }
    }
}
