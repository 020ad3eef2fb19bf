package dev.longshot.benchmarks;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** What a run's first threshold would cost at a relative error of 10%, scaled from the error that it states. */
final class CostOfPrecision {

    private CostOfPrecision() {}

    /** Takes a run folder. Direct simulation is given too, if the run has it. */
    public static void main(String[] args) throws IOException {
        RunResult found = RunResult.read(args[0]);
        print(found, "estimate", found.estimates().get(0));
        Objects.requireNonNullElse(found.methods(), List.<RunResult.Method>of()).stream()
                .filter(method -> method.name().equals("direct"))
                .forEach(method -> print(found, "direct", method.estimates().get(0)));
        System.out.println(found.stages());
    }

    private static void print(RunResult found, String name, RunResult.Row row) {
        RunResult.Stage stage = found.stages().stream()
                .filter(one -> one.name().equals(name))
                .findFirst()
                .orElseThrow();
        double error = row.standardError() / row.probability();
        System.out.printf(
                Locale.ROOT,
                "%s: %.3g +- %.1f%%%s; for 10%%: %.2g steps, %.2g s%n",
                name,
                row.probability(),
                100 * error,
                row.reliable() ? "" : " (not reliable)",
                100 * error * error * stage.steps(),
                100 * error * error * stage.seconds());
    }
}
