package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToIntBiFunction;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.function.Uncheck;
import picocli.CommandLine.Command;

/** {@code longshot warm-up}: small jobs that load the classes which most jobs need. The launcher makes its class-data archive of those. */
@Command(name = "warm-up", hidden = true, description = "Runs small jobs in a scratch folder.")
public final class WarmUpCommand implements Runnable {
    private static final List<String> JOBS = List.of(
            "{system: {type: ornstein-uhlenbeck}, event: {thresholds: [1.5, 2.5]}, estimator: {budget: 20000}}",
            "{system: {type: lorenz96, forcing: 8, dt: 0.02, horizon: 1}, event: {of: mean, thresholds: 17}, estimator: {budget: 300}}",
            "{inputs: [{name: a, distribution: normal, mean: 0, sd: 1}, {name: b, distribution: uniform, min: 0, max: 1}],"
                    + " blackbox: {type: formula, expression: a + b}, event: {thresholds: 3}, design: {iterations: 3}}");

    private final ToIntBiFunction<Terminal, String[]> commands;

    /** @param commands runs one, and gives its exit code */
    public WarmUpCommand(ToIntBiFunction<Terminal, String[]> commands) {
        this.commands = commands;
    }

    @Override
    public void run() {
        Path scratch = Uncheck.get(() -> Files.createTempDirectory("longshot-warm-up"));
        String job = scratch.resolve("job.yaml").toString();
        String out = "--out=" + scratch.resolve("out");
        try {
            for (String text : JOBS) {
                Uncheck.run(() -> Files.writeString(Path.of(job), text));
                require("run", job, out);
            }
            require("fit", job, out, "--data=" + scratch.resolve("out/samples.csv"));
        } finally {
            FileUtils.deleteQuietly(scratch.toFile());
        }
    }

    private void require(String... command) {
        if (commands.applyAsInt(Terminal.silent(), command) != 0) {
            throw new IllegalStateException("a small job failed in '" + command[0] + "'");
        }
    }
}
