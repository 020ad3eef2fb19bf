package dev.longshot.benchmarks;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What the benchmarks read of a run folder's {@code result.json}. */
record RunResult(List<Row> estimates, Cost cost, double pruningRatio) {
    record Row(double threshold, double probability, double standardError, double[] interval, boolean reliable) {
        boolean covers(double truth) {
            return interval[0] <= truth && truth <= interval[1];
        }

        double width() {
            return interval[1] - interval[0];
        }
    }

    record Cost(double stepsPerTrajectory, double estimatorSteps, double setupSteps) {}

    static RunResult read(String folder) throws IOException {
        return read(folder, RunResult.class);
    }

    /** The same file, as a record of the fields that are wanted. */
    static <T> T read(String folder, Class<T> type) throws IOException {
        Gson gson = new GsonBuilder()
                .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
                .create();
        JsonObject json = JsonParser.parseString(Files.readString(Path.of(folder, "result.json")))
                .getAsJsonObject();
        // A level that was not reached has no standard error.
        json.getAsJsonArray("estimates")
                .forEach(row -> row.getAsJsonObject()
                        .entrySet()
                        .removeIf(field -> field.getValue().isJsonNull()));
        return gson.fromJson(json, type);
    }
}
