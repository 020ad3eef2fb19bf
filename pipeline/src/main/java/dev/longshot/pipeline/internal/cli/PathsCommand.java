package dev.longshot.pipeline.internal.cli;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.HistoryFile;
import dev.longshot.pipeline.internal.estimate.PathFigures;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.FolderLock;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.RareMeanPath;
import dev.longshot.sampling.SelfSimilarity;
import dev.longshot.sampling.internal.math.Numbers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code longshot paths}. */
@Command(name = "paths", description = "Finds rare mean paths and weights in histories that any simulator recorded.")
public final class PathsCommand extends ComputingCommand {
    /** Beyond this many deviations past the data, self-similarity is a hope and not a finding. */
    private static final double FAR = 3;

    @Parameters(
            paramLabel = "FILE",
            description =
                    "CSV or .npy: a time column and one column per run, or the columns run, time and value. HDF5 or NetCDF: a variable over time and runs.")
    private Path file;

    @Option(
            names = "--array",
            paramLabel = "NAME",
            description =
                    "Which variable or array, if the file holds several: q, group/q, or a part such as 'q[:, :, 3]'.")
    private @Nullable String array;

    @Option(names = "--threshold", paramLabel = "A", required = true, description = "The level to find the path to.")
    private double threshold;

    @Option(names = "--tail", paramLabel = "SIDE", description = "upper (the default) or lower.")
    private Event.Side side = Event.Side.UPPER;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The folder for the results (default: runs/ and the file's name).")
    private @Nullable Path out;

    /** The content of {@code paths.json}. */
    record Summary(
            int format,
            double threshold,
            String tail,
            int runs,
            long exceedances,
            boolean extrapolated,
            Similarity selfSimilarity,
            List<String> warnings) {}

    record Similarity(boolean holds, double miss, double noise, boolean multiplicative, List<Double> levels) {}

    public PathsCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public void run() {
        workers();
        if (!Double.isFinite(threshold)) {
            throw new BadInputException("--threshold: expected a number, but found " + threshold);
        }
        RunFolder folder = RunFolder.of(out, file, terminal);
        FolderLock lock = folder.lock();
        try (lock) {
            List<String> readerWarnings = new ArrayList<>();
            HistoryFile recorded = HistoryFile.read(file, array, readerWarnings::add);
            analyse(new Histories(recorded.times(), recorded.values()), readerWarnings, folder);
        } catch (IllegalArgumentException e) {
            throw new DataFileException(file, String.valueOf(e.getMessage()));
        }
    }

    private void analyse(Histories histories, List<String> readerWarnings, RunFolder folder) {
        double[] times = histories.times();
        double mean = histories.means()[times.length - 1];
        if (side.reaches(mean, threshold)) {
            throw new BadInputException("--threshold: " + threshold + " is not in the " + tail()
                    + " tail, since the runs end at " + Numbers.brief(mean) + " on average; change it, or use --tail "
                    + (side == Event.Side.UPPER ? "lower" : "upper"));
        }
        SelfSimilarity similarity = SelfSimilarity.of(histories, side);
        RareMeanPath path = similarity.pathTo(threshold, histories, side);
        double[] tilt = path.monotoneTilt(histories);
        Summary summary = summarise(histories, similarity, readerWarnings);
        String found = Numbers.count(summary.exceedances()) + " of " + Numbers.count(histories.runs())
                + " runs reached " + Numbers.exact(threshold) + ", so the path to it is "
                + (summary.extrapolated() ? "extrapolated. " : "their mean. ") + PathFigures.verdict(similarity);
        List<List<String>> rows = new ArrayList<>();
        for (RareMeanPath observed : similarity.paths()) {
            rows.add(List.of(Numbers.exact(Numbers.rounded(observed.level(), 5)), Numbers.count(observed.runs())));
        }
        TextTable levels = new TextTable("Observed levels", List.of("level", "runs that reached it"), rows);
        Figure paths = PathFigures.rarePaths(
                histories,
                similarity,
                "The dashed line is the path to the threshold.",
                plot -> plot.line("to " + Numbers.exact(threshold), times, path.path(), Plot.ORANGE));
        List<Figure> figures = List.of(paths, PathFigures.factor(histories, similarity), PathFigures.tilt(times, tilt));
        double[] deviations =
                Arrays.stream(histories.variances()).map(Math::sqrt).toArray();
        String csv = Csv.ofColumns(
                List.of("time", "rare_path", "mean", "deviation", "factor", "c"),
                List.of(times, path.path(), histories.means(), deviations, similarity.factor(), tilt));
        String title = RunFolder.stem(file) + ": rare mean paths";
        Report report = new Report(title, found, null, summary.warnings(), levels, figures, List.of(), "");
        folder.publishPaths(file, csv, Json.write(summary), report);
        summary.warnings().forEach(terminal::warn);
        terminal.print(levels.text());
        terminal.print(found);
        terminal.print("Path and weights: " + folder.path().resolve(RunFolder.RARE_PATH));
        terminal.print("Report: " + Page.PATHS.in(folder.path()));
    }

    private Summary summarise(Histories histories, SelfSimilarity similarity, List<String> readerWarnings) {
        List<Double> levels =
                similarity.paths().stream().map(RareMeanPath::level).toList();
        double beyond = side.sign()
                * (threshold - levels.get(levels.size() - 1))
                / Math.sqrt(StatUtils.variance(histories.finals()));
        List<String> warnings = new ArrayList<>(readerWarnings);
        if (beyond > 0 && !similarity.holds()) {
            warnings.add(
                    "self-similarity does not hold, so the extrapolated path may be far off; record more runs, or choose a less rare threshold");
        }
        if (beyond > FAR) {
            warnings.add("the threshold lies " + Numbers.brief(beyond)
                    + " deviations beyond the rarest observed level, where another mechanism may take over");
        }
        long exceedances = Arrays.stream(histories.finals())
                .filter(value -> side.reaches(value, threshold))
                .count();
        Similarity found = new Similarity(
                similarity.holds(), similarity.miss(), similarity.noise(), similarity.multiplicative(), levels);
        return new Summary(1, threshold, tail(), histories.runs(), exceedances, beyond > 0, found, warnings);
    }

    private String tail() {
        return side.name().toLowerCase(Locale.ROOT);
    }
}
