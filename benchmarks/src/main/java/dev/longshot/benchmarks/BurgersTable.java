package dev.longshot.benchmarks;

import dev.longshot.pipeline.internal.density.DensityJson;
import dev.longshot.pipeline.internal.density.DensityJson.Bin;
import dev.longshot.pipeline.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;

/** Holds a Burgers run against an independent implementation of the same scheme, and gives each method's cost. */
final class BurgersTable {
    /** The value, the action, and the density's mean over a bin of 0.5 with its relative error. */
    private static final double[][] KNOWN = {
        {3, 11.2794, 3.19e-5, 0.017},
        {2, 3.88949, 2.225e-2, 0.002},
        {1, 0.68341, 0.3300, 0.0004},
        {-1, 0.26642, 0.1606, 0.0005},
        {-3, 1.35132, 1.856e-2, 0.001},
        {-6, 3.44842, 1.013e-3, 0.004},
        {-9, 5.94397, 5.31e-5, 0.009},
        {-12, 8.78953, 2.25e-6, 0.010},
        {-20, 17.9334, 1.44e-10, 0.015},
        {-30, 32.3094, 5.81e-17, 0.020},
        {-46, 61.6908, 7.42e-30, 0.029}
    };

    private BurgersTable() {}

    /** Takes a run folder. */
    public static void main(String[] args) throws IOException {
        DensityJson found = Json.read(Files.readString(Path.of(args[0], "result.json")), DensityJson.class);
        for (double[] known : KNOWN) {
            found.instantons().stream()
                    .filter(one -> one.value() == known[0])
                    .findFirst()
                    .ifPresent(one -> System.out.printf(
                            Locale.ROOT,
                            "%s: action off by %.0e;%s%n",
                            known[0],
                            one.action() / known[1] - 1,
                            ratios(found, known)));
        }
        List<Bin> left = found.methods().get(0).density().stream()
                .filter(bin -> bin.value() < 0)
                .toList();
        double largest = left.stream()
                .mapToDouble(bin -> error(bin) / bin.density())
                .max()
                .orElse(0);
        long reliable = left.stream().filter(Bin::reliable).count();
        System.out.printf(
                Locale.ROOT,
                "left of 0: %d bins, %d reliable, largest error %.1f%%%n",
                left.size(),
                reliable,
                100 * largest);
    }

    /** Each method's density over a known one. */
    private static String ratios(DensityJson found, double[] known) {
        return found.methods().stream()
                .flatMap(method -> method.density().stream()
                        .filter(bin -> bin.value() == known[0] && bin.density() > 0)
                        .map(bin -> String.format(
                                Locale.ROOT,
                                " %s %.3f +- %.3f (%.1f errors)%s",
                                method.name(),
                                bin.density() / known[2],
                                error(bin) / known[2],
                                (bin.density() - known[2]) / Math.hypot(error(bin), known[2] * known[3]),
                                bin.reliable() ? "" : "*")))
                .collect(Collectors.joining(";"));
    }

    private static double error(Bin bin) {
        return Objects.requireNonNullElse(bin.standardError(), Double.NaN);
    }
}
