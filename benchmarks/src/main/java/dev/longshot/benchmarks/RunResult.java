package dev.longshot.benchmarks;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import dev.longshot.pipeline.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the benchmarks read of a run folder's {@code result.json}. */
record RunResult(
        List<Row> estimates,
        Cost cost,
        double pruningRatio,
        List<Stage> stages,
        @Nullable List<Method> methods) {
    record Row(double threshold, double probability, double standardError, double[] interval, boolean reliable) {
        boolean covers(double truth) {
            return interval[0] <= truth && truth <= interval[1];
        }

        double width() {
            return interval[1] - interval[0];
        }
    }

    record Cost(double stepsPerTrajectory, double estimatorSteps, double setupSteps) {}

    record Stage(String name, long steps, double seconds) {}

    /** One of a density's methods. */
    record Method(String name, List<Row> estimates) {}

    static RunResult read(String folder) throws IOException {
        JsonElement json = JsonParser.parseString(Files.readString(Path.of(folder, "result.json")));
        // A level that was not reached has no standard error. A plain Gson leaves out such fields, which then read as
        // 0.
        return Json.read(new Gson().toJson(json), RunResult.class);
    }
}
