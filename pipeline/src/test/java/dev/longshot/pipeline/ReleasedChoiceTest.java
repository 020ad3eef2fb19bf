package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The run folders of format 2, which has the methods that are chosen by trials. The names of their files pin the stages' hashes.
 * Whatever would be chosen today, a run that had chosen its method keeps it.
 */
class ReleasedChoiceTest {
    @TempDir
    Path folder;

    private static Stream<String> names(String state) {
        return Stream.of(new File("src/test/resources/format-2", state).list())
                .map(name -> name.replace(".zip", ""))
                .sorted();
    }

    static Stream<String> finished() {
        return names("finished");
    }

    static Stream<String> stopped() {
        return names("stopped");
    }

    static Stream<String> stoppedInTrials() {
        return names("stopped-in-trials");
    }

    @ParameterizedTest
    @MethodSource("finished")
    void aFinishedRunKeepsItsHashesItsAnswerAndItsVerdict(String name) throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack(2, "finished/" + name, folder);
        Map<String, String> stages = run.stages();
        String replicates = run.take("replicates.csv");
        JsonObject released = run.result();

        run.rerun();

        JsonObject result = run.result();
        assertEquals(stages, run.stages());
        if (released.has("stages")) {
            assertEquals(ReleasedRunTest.listed(released), ReleasedRunTest.listed(result));
        }
        assertEquals(replicates, run.shell().read("replicates.csv"));
        assertEquals(released.get("method"), result.get("method"));
        for (String field : new String[] {"probability", "reliable", "doubt_codes"}) {
            assertEquals(first(released).get(field), first(result).get(field), field);
        }
        ReleasedRunTest.assertFieldsRemain("result", released, result);
        Schemas.assertDescribe(run.shell());
    }

    @ParameterizedTest
    @MethodSource("stopped")
    void aRunThatHadChosenGoesOnToTheReplicatesOfTheRelease(String name) throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack(2, "stopped/" + name, folder);
        ReleasedFolder unbroken = ReleasedFolder.unpack(2, "finished/" + name, folder.resolve("unbroken"));
        String kept = run.take("replicates.csv");

        String said = run.rerun();

        assertTrue(said.contains("estimate: going on from the work that was kept"), said);
        assertFalse(said.contains("damaged"), said);
        assertEquals(unbroken.stages().keySet(), run.stages().keySet());
        // The bits of a network depend on the processor.
        String expected = name.equals("restored") ? kept : unbroken.shell().read("replicates.csv");
        assertTrue(run.shell().read("replicates.csv").startsWith(expected));
    }

    @ParameterizedTest
    @MethodSource("stoppedInTrials")
    void aRunThatHadNotChosenKeepsItsStagesAndGivesTheAnswerOfANewOne(String name) throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack(2, "stopped-in-trials/" + name, folder);
        Map<String, String> stages = run.stages();

        String said = run.rerun();

        assertEquals(stages.size(), said.split("unchanged, so it is reused", -1).length - 1, said);
        assertTrue(run.stages().entrySet().containsAll(stages.entrySet()));
        Shell fresh = run.shell().in("fresh");
        fresh.run("run", run.config()).succeeded();
        if (fresh.result().method().equals("population")) {
            // A new run has no trials to keep. Four combined errors are a false alarm in about 1 of 10,000 seeds.
            ResultJson.Row one = fresh.result().estimates().get(0);
            ResultJson.Row other = run.shell().result().estimates().get(0);
            assertEquals(
                    one.probability(), other.probability(), 4 * Math.hypot(one.standardError(), other.standardError()));
        } else {
            assertEquals(fresh.read("replicates.csv"), run.shell().read("replicates.csv"));
        }
    }

    private static JsonObject first(JsonObject result) {
        return result.getAsJsonArray("estimates").get(0).getAsJsonObject();
    }
}
