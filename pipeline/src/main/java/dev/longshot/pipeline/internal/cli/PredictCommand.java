package dev.longshot.pipeline.internal.cli;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.RunTable;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.design.DesignReport;
import dev.longshot.pipeline.internal.report.Columns;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.settings.Pipes;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot predict}. It writes a file only where {@code --out} asks for one. */
@Command(name = "predict", description = "Prints a saved surrogate's predictions for a table of inputs, as CSV.")
public final class PredictCommand extends ComputingCommand {
    private static final int MAX_ROWS = 1_000_000;
    private static final int BATCH = 2_000;

    @CommandLine.Parameters(paramLabel = "SURROGATE", description = "A surrogate.npz, or the run folder that holds it.")
    private Path model;

    @Option(
            names = "--data",
            paramLabel = "POINTS",
            required = true,
            description = "A table with a column for each input.")
    private Path data;

    @Option(names = "--out", paramLabel = "DIR", description = "A folder that also gets the table, as predictions.csv.")
    private @Nullable Path out;

    public PredictCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public void run() {
        Workers workers = workers();
        data = Pipes.settled(data);
        Surrogate surrogate = Surrogate.load(Files.isDirectory(model) ? model.resolve(DesignReport.SURROGATE) : model);
        Columns inputs = new Columns(surrogate.inputs(), surrogate.categories());
        RunTable table = RunTable.read(data, surrogate.inputs(), Optional.empty(), MAX_ROWS, inputs.codings());
        table.notes().forEach(note -> terminal.warn(data + ": " + note));
        List<Integer> outside = table.runs().stream()
                .filter(run -> !within(surrogate, run))
                .map(RunTable.Run::line)
                .toList();
        if (!outside.isEmpty()) {
            terminal.warn(
                    data + ": the surrogate extrapolates beyond the inputs' bounds on " + RunTable.describe(outside));
        }
        double[][] points = table.runs().stream().map(RunTable.Run::inputs).toArray(double[][]::new);
        List<List<double[]>> batches = workers.map(
                (points.length + BATCH - 1) / BATCH,
                part -> rows(surrogate, ArrayUtils.subarray(points, part * BATCH, (part + 1) * BATCH)));
        List<String> columns = new ArrayList<>(List.of("prediction", "deviation", "lower", "upper"));
        surrogate
                .outputs()
                .keySet()
                .forEach(name -> columns.addAll(List.of(name, name + "_deviation", name + "_lower", name + "_upper")));
        String text = inputs.and(columns).csv(batches.stream().flatMap(List::stream));
        if (out != null) {
            new RunFolder(out, terminal).publishTable("predictions.csv", text, Optional.of(data));
        }
        terminal.write(text);
    }

    /** Each point, followed by its prediction, and then by that of each of several outputs. */
    private static List<double[]> rows(Surrogate surrogate, double[][] points) {
        double[][] rows = points.clone();
        Stream.concat(Stream.of(surrogate), surrogate.outputs().values().stream())
                .map(own -> own.predictAll(points))
                .forEach(predictions -> {
                    for (int i = 0; i < rows.length; i++) {
                        Surrogate.Prediction found = predictions.get(i);
                        rows[i] = ArrayUtils.addAll(
                                rows[i], found.value(), found.deviation(), found.lower(), found.upper());
                    }
                });
        return List.of(rows);
    }

    private boolean within(Surrogate surrogate, RunTable.Run run) {
        try {
            return surrogate.covers(run.inputs());
        } catch (IllegalArgumentException e) {
            throw new DataFileException(data, "line " + run.line() + ": " + e.getMessage());
        }
    }
}
