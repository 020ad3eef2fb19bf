package dev.longshot.benchmarks;

import dev.longshot.datasets.RunTable;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Compares the oscillator with its authors' map of x1, x2 and the output. */
public final class PublishedMap {
    private PublishedMap() {}

    /** Prints the largest difference. The argument is the file. */
    public static void main(String[] args) {
        BlackBox oscillator = BlackBox.oscillator(2);
        List<RunTable.Run> rows = RunTable.read(Path.of(args[0]), List.of("x1", "x2"), Optional.of("y"), 100_000)
                .runs();
        System.out.printf(
                Locale.ROOT,
                "%d rows, largest difference %.1e%n",
                rows.size(),
                rows.stream()
                        .mapToDouble(row -> Math.abs(oscillator.output(row.inputs(), Seed.of(0)) - row.output()))
                        .max()
                        .orElseThrow());
    }
}
