package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailJson;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Stages;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs generated events along the path as configurations, for a {@link Scorecard}. */
public final class PathScorecard {
    private PathScorecard() {}

    /** The first problems of a seed. */
    static Scorecard of(Seed seed, int count, long budget) {
        return new Scorecard(Workers.allCores().map(count, index -> {
            PathProblem problem = PathProblem.generate(seed.child(index));
            return answer(problem, problem.yaml(budget), seed.child("estimate").child(index));
        }));
    }

    /** Runs a configuration of a problem in memory. */
    static Scorecard.Row answer(PathProblem problem, String yaml, Seed seed) {
        Stages stages = Stages.inMemory(Workers.of(1));
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        InputFile file = InputFile.configuration(Path.of(problem.kind() + ".yaml"), "");
        Source source = new Source(file, yaml, List.of("seed=" + seed.value()), new Source.NamedFiles(Map.of()));
        SystemJob.open(source, note -> {}, job -> run(job.plan(stages), text), design -> {});
        TailJson result = Json.read(text.toString(StandardCharsets.UTF_8), TailJson.class);
        ResultJson.Row found = result.estimates().get(0);
        double gain = Objects.requireNonNullElse(found.gain(), 0.0)
                * (double) result.cost().estimatorSteps()
                / (double) stages.steps();
        List<@Nullable Double> times = found.returnTimeInterval();
        double value = times == null ? found.probability() : Objects.requireNonNull(found.returnTime());
        List<? extends @Nullable Double> interval = times == null ? found.interval() : times;
        double lower = Objects.requireNonNull(interval.get(0));
        double upper = Objects.requireNonNullElse(interval.get(1), Double.POSITIVE_INFINITY);
        String details = yaml + "# found " + value + " by " + result.method() + ", from " + lower + " to " + upper
                + (found.reliable() ? "" : ", doubted");
        return new Scorecard.Row(
                problem.kind(), problem.truth(), result.method(), found.reliable(), value, lower, upper, gain, details);
    }

    /** Runs a plan, and writes its {@code result.json}. */
    private static void run(SystemJob.Planned planned, OutputStream result) {
        planned.plan().run();
        String json = Json.write(planned.results()
                .publication("", List.of())
                .answered()
                .orElseThrow()
                .json());
        try {
            AtomicFiles.text(json).writeTo(result);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes a seed, a count and a budget. */
    public static void main(String[] args) {
        Seed seed = Seed.of(Long.parseLong(args[0]));
        of(seed, Integer.parseInt(args[1]), Long.parseLong(args[2])).print(PathProblem.KINDS);
    }
}
