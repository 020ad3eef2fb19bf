package dev.longshot.pipeline.internal.paths;

import com.google.gson.JsonParseException;
import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.TailCurve;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code tail.json}: all that a finished run can answer. Its fields are a contract.
 *
 * @param planned the thresholds that the run was made for
 * @param estimates from the most common level to the rarest; each holds for the levels from the one before up to its own
 * @param bytes those of {@code paths.nc}, by which a changed one is noticed
 */
public record TailFile(
        int format, String tail, List<Double> planned, List<ResultJson.Row> estimates, PathsLayout paths, long bytes) {
    static final int FORMAT = 1;

    /** That of a run folder. */
    public static TailFile read(Path folder) {
        Path file = folder.resolve(RunFolder.TAIL);
        if (Files.notExists(file)) {
            throw new BadInputException(
                    folder
                            + (Files.notExists(folder.resolve("result.json"))
                                    ? " holds no finished run"
                                    : Files.isDirectory(folder.resolve("sweep"))
                                            ? " holds a sweep; give the folder of one value, such as "
                                                    + folder.resolve("sweep/1")
                                            : " has no kept paths; only a system has any, and a run of an earlier version must be repeated with 'keep: {paths: 1000}'"));
        }
        try {
            TailFile found = Objects.requireNonNull(Json.read(Files.readString(file), TailFile.class));
            if (found.format > FORMAT) {
                throw new DataFileException(
                        file,
                        "it has format " + found.format + ", and this Longshot reads up to " + FORMAT
                                + "; use a newer Longshot");
            }
            Stream.of(found.tail, found.planned, found.levels(), found.paths.variables())
                    .forEach(Objects::requireNonNull);
            return found;
        } catch (IOException | JsonParseException | NullPointerException damaged) {
            throw new DataFileException(file, "it is damaged; repeat the run, which reuses its finished stages");
        }
    }

    public Event.Side side() {
        return tail.equals("upper") ? Event.Side.UPPER : Event.Side.LOWER;
    }

    /** The estimate at a threshold. One that is beyond what the run can answer is an illegal argument. */
    public ResultJson.Row at(double threshold) {
        return estimates
                .get(TailCurve.place(levels(), side().sign(), threshold))
                .movedTo(threshold);
    }

    /** Whether it has a reliable estimate at a threshold that is milder than the rarest of the run. */
    boolean vouchesFor(double threshold) {
        int sign = side().sign();
        return !estimates.isEmpty()
                && sign * threshold >= sign * levels()[0]
                && sign * threshold <= sign * levels()[estimates.size() - 1]
                && planned.stream().anyMatch(own -> sign * own > sign * threshold)
                && at(threshold).reliable();
    }

    /** The whole curve, as a table. */
    public String csv() {
        boolean timed = estimates.stream().anyMatch(row -> row.returnTime() != null);
        List<String> header = List.of(
                        "threshold",
                        "probability",
                        "standard_error",
                        "lower",
                        "upper",
                        "reliable",
                        "return_time",
                        "return_time_lower",
                        "return_time_upper")
                .subList(0, timed ? 9 : 6);
        return Csv.ofRows(header, estimates.stream().map(row -> {
            List<@Nullable Double> cells = new ArrayList<>(Arrays.asList(
                    row.threshold(),
                    row.probability(),
                    row.standardError(),
                    row.interval().get(0),
                    row.interval().get(1),
                    row.reliable() ? 1.0 : 0.0,
                    row.returnTime()));
            cells.addAll(Objects.requireNonNullElse(row.returnTimeInterval(), Collections.nCopies(2, null)));
            return Vectors.tabulate(header.size(), column -> Objects.requireNonNullElse(cells.get(column), Double.NaN));
        }));
    }

    private double[] levels() {
        return Vectors.of(estimates, row -> Objects.requireNonNull(row.threshold()));
    }
}
