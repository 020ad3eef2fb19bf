package dev.longshot.benchmarks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Takes a true probability and many run folders, and prints how often their first interval covers it. */
final class Coverage {
    private Coverage() {}

    public static void main(String[] args) throws IOException {
        double truth = Double.parseDouble(args[0]);
        List<RunResult.Row> rows = new ArrayList<>();
        for (int i = 1; i < args.length; i++) {
            rows.add(RunResult.read(args[i]).estimates().get(0));
        }
        System.out.printf(
                Locale.ROOT,
                "%d runs: %d cover the truth, %d are marked reliable; median width %.2f of the truth; mean ratio %.3f%n",
                rows.size(),
                rows.stream().filter(row -> row.covers(truth)).count(),
                rows.stream().filter(RunResult.Row::reliable).count(),
                rows.stream().mapToDouble(RunResult.Row::width).sorted().toArray()[rows.size() / 2] / truth,
                rows.stream().mapToDouble(RunResult.Row::probability).average().orElseThrow() / truth);
    }
}
