package dev.longshot.benchmarks;

import java.io.IOException;
import java.util.Locale;
import java.util.Set;

/** The wall time that a run would take for a relative error of 10% at its last threshold, scaled from the error that it states. */
final class TimeToAnswer {
    /** The stages that grow with the replicates. The others, the JVM's start and the report take the same time at any precision. */
    private static final Set<String> GROWING = Set.of("estimate", "doubled-clones", "paired-test", "comparison");

    private TimeToAnswer() {}

    /** Takes a run folder, and the milliseconds that its command took. */
    public static void main(String[] args) throws IOException {
        RunResult found = RunResult.read(args[0]);
        double wall = Double.parseDouble(args[1]) / 1_000;
        double growing = found.stages().stream()
                .filter(stage -> GROWING.contains(stage.name()))
                .mapToDouble(RunResult.Stage::seconds)
                .sum();
        RunResult.Row last = found.estimates().get(found.estimates().size() - 1);
        double error = last.standardError() / last.probability();
        double factor = 100 * error * error;
        System.out.printf(
                Locale.ROOT,
                "  %.1f%% in %.1f s, of which %.1f s do not grow; so 10%% in %.1f s and %.3g solver steps%n",
                100 * error,
                wall,
                wall - growing,
                wall - growing + factor * growing,
                found.stages().stream()
                        .mapToDouble(stage -> stage.steps() * (GROWING.contains(stage.name()) ? factor : 1))
                        .sum());
    }
}
