package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.paths.ConditionalMean;
import dev.longshot.pipeline.internal.paths.TailFile;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.math.Numbers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot query}. It runs nothing, and writes nothing. */
@Command(
        name = "query",
        description =
                "Answers further questions from the paths that a finished run has kept. With no option, it prints the whole tail as CSV.")
public final class QueryCommand extends ComputingCommand {
    /** A mean of fewer effective ancestors has an error that is itself uncertain. */
    private static final int FEW_ANCESTORS = 10;

    @CommandLine.Parameters(paramLabel = "DIR", description = "The run folder.")
    private Path folder;

    @Option(names = "--threshold", paramLabel = "A", description = "Prints the estimate at this level. Repeatable.")
    private List<Double> thresholds = new ArrayList<>();

    @Option(
            names = "--mean",
            paramLabel = "FORMULA",
            description =
                    "Prints the mean of a formula of t, Q and the state, given each threshold; by default, given the run's own.")
    private @Nullable String formula;

    @Option(names = "--json", description = "Prints JSON.")
    private boolean json;

    /** What is printed as JSON. */
    private record Reply(List<ResultJson.Row> estimates, List<ConditionalMean> means) {}

    public QueryCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public void run() {
        workers();
        TailFile tail = TailFile.read(folder);
        if (thresholds.isEmpty() && formula == null) {
            terminal.write(json ? Json.write(new Reply(tail.estimates(), List.of())) : tail.csv());
            return;
        }
        List<Double> levels = thresholds.isEmpty() ? tail.planned() : thresholds;
        List<ResultJson.Row> rows =
                blamed("--threshold", () -> levels.stream().map(tail::at).toList());
        List<ConditionalMean> means = blamed(
                "--mean",
                () -> Stream.ofNullable(formula)
                        .flatMap(text -> levels.stream().map(level -> ConditionalMean.of(folder, tail, level, text)))
                        .toList());
        if (json) {
            terminal.write(Json.write(new Reply(rows, means)));
        } else {
            terminal.print(TextTable.ofEstimates(
                            "outcome",
                            tail.side(),
                            IntStream.range(0, rows.size())
                                    .mapToObj(i -> rows.get(i).at(levels.get(i)))
                                    .toList(),
                            Optional.empty())
                    .text());
            rows.forEach(row -> Optional.ofNullable(row.returnTime())
                    .ifPresent(time -> terminal.print(
                            "The return time of " + row.threshold() + " is " + Numbers.brief(time) + ".")));
            means.forEach(mean -> terminal.print(mean.table().text()));
        }
        rows.forEach(
                row -> row.doubts().forEach(doubt -> terminal.warn("threshold " + row.threshold() + ": " + doubt)));
        means.stream()
                .filter(mean -> mean.ancestors() < FEW_ANCESTORS)
                .forEach(mean -> terminal.warn(
                        "threshold " + mean.threshold() + ": few ancestors carry the mean, so its error is rough"));
    }

    private static <T> T blamed(String option, Supplier<T> answer) {
        try {
            return answer.get();
        } catch (IllegalArgumentException e) {
            throw new BadInputException(option + ": " + e.getMessage());
        }
    }
}
