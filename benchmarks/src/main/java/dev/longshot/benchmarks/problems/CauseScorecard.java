package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.cli.RunCommand;
import dev.longshot.pipeline.internal.design.DesignJson;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.apache.commons.io.file.PathUtils;
import picocli.CommandLine;

/** Runs {@link CauseProblems} as configurations, on small budgets and large ones, for a {@link Scorecard}. */
public final class CauseScorecard {
    private static final List<Long> BUDGETS = List.of(5_000L, 30_000L, 100_000L);

    private CauseScorecard() {}

    /** The first problems of a seed. */
    static Scorecard of(Seed seed, int count) {
        return new Scorecard(Workers.allCores().map(count, index -> {
            PathProblem problem = CauseProblems.generate(seed.child(index));
            String yaml = problem.yaml(new Dice(seed.child("budget").child(index)).oneOf(BUDGETS));
            Seed own = seed.child("estimate").child(index);
            return problem.sections().startsWith("system")
                    ? PathScorecard.answer(problem, yaml, own)
                    : ofBlackBox(problem, yaml, own);
        }));
    }

    private static Scorecard.Row ofBlackBox(PathProblem problem, String yaml, Seed seed) {
        try {
            Path folder = Files.createTempDirectory("longshot-causes");
            Path file = Files.writeString(folder.resolve("problem.yaml"), yaml);

            String[] arguments = {
                file.toString(),
                "--out",
                folder.resolve("run").toString(),
                "--threads=1",
                "--set=seed=" + seed.value(),
                "--set=estimator.type=auto"
            };
            if (new CommandLine(new RunCommand(Terminal.silent(), Stop.fromNow())).execute(arguments) != 0) {
                // A design whose runs all give one output is refused.
                PathUtils.deleteDirectory(folder);
                return new Scorecard.Row(
                        problem.kind(), problem.truth(), "refused", false, 0, 0, 1, 0, yaml + "# found 0 by no method");
            }
            DesignJson result = Json.read(Files.readString(folder.resolve("run/result.json")), DesignJson.class);
            PathUtils.deleteDirectory(folder);
            ResultJson.Row found = result.estimates().get(0);
            List<Double> interval = found.interval();
            String details = yaml + "# found " + found.probability() + " by " + result.method() + " with the seed "
                    + seed.value() + ", " + interval + " " + found.doubts();
            return new Scorecard.Row(
                    problem.kind(),
                    problem.truth(),
                    result.method(),
                    found.reliable(),
                    found.probability(),
                    interval.get(0),
                    interval.get(1),
                    Objects.requireNonNullElse(found.gain(), 0.0),
                    details);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes a seed and a count. */
    public static void main(String[] args) {
        of(Seed.of(Long.parseLong(args[0])), Integer.parseInt(args[1])).print(CauseProblems.KINDS);
    }
}
