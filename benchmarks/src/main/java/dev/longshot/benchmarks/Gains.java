package dev.longshot.benchmarks;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Holds a run folder against the brute-force tails of NREL/GANISP, from 9 and 10 million runs.
 *
 * <p>The ratio is the mean estimate over the reference p. The gain is p(1 − p)/(trajectories per replicate × mean squared
 * error of one replicate), and means something only beside a ratio near 1.
 */
final class Gains {
    private static final Map<String, Map<Double, Double>> PUBLISHED = Map.of(
            "ks", Map.of(2.0, 0.0998, 2.2, 0.0159, 2.35, 3.09e-3, 2.45, 9.68e-4, 2.55, 2.87e-4),
            "l96", Map.of(1300.0, 0.0510, 1560.0, 2.72e-3, 1680.0, 5.16e-4, 1737.0, 2.21e-4, 1800.0, 8.04e-5));

    private record Result(List<Row> estimates, Cost cost) {}

    private record Row(
            double threshold, double probability, double standardError, double[] interval, boolean reliable) {}

    private record Cost(double stepsPerTrajectory, double estimatorSteps, double setupSteps) {}

    private Gains() {}

    public static void main(String[] args) throws IOException {
        Gson gson = new GsonBuilder()
                .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
                .create();
        Result result = gson.fromJson(Files.readString(Path.of(args[0], "result.json")), Result.class);
        List<String[]> replicates = Files.readAllLines(Path.of(args[0], "replicates.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
        for (int i = 0; i < result.estimates().size(); i++) {
            int column = i + 1;
            Row row = result.estimates().get(i);
            Double reference = PUBLISHED.getOrDefault(args[1], Map.of()).get(row.threshold());
            if (reference != null) {
                print(
                        row,
                        reference,
                        replicates.stream()
                                .mapToDouble(cells -> Double.parseDouble(cells[column]))
                                .toArray(),
                        result.cost());
            }
        }
    }

    private static void print(Row row, double p, double[] replicates, Cost cost) {
        double squaredError = Arrays.stream(replicates)
                .map(estimate -> (estimate - p) * (estimate - p))
                .average()
                .orElseThrow();
        double bias = row.probability() - p;
        double gain =
                p * (1 - p) * replicates.length * cost.stepsPerTrajectory() / (cost.estimatorSteps() * squaredError);
        System.out.printf(
                Locale.ROOT,
                "%s: ratio %.2f +- %.2f (stated error %.2f), gain %.1f, with set-up %.1f; interval %s; %s%n",
                row.threshold(),
                row.probability() / p,
                Math.sqrt((squaredError - bias * bias) / (replicates.length - 1)) / p,
                row.standardError() / p,
                gain,
                gain * cost.estimatorSteps() / (cost.estimatorSteps() + cost.setupSteps()),
                row.interval()[0] <= p && p <= row.interval()[1] ? "covers" : "MISSES",
                row.reliable() ? "reliable" : "not reliable");
    }
}
