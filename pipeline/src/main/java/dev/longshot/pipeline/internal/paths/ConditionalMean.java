package dev.longshot.pipeline.internal.paths;

import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.config.StateNames;
import dev.longshot.pipeline.internal.estimate.Findings;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.KeptPaths;
import dev.longshot.sampling.internal.splitting.FormulaWeights;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The mean of a formula over the kept paths that reach a threshold: where each ends, and at each time. Its fields are a contract.
 *
 * @param paths how many reach it
 * @param ancestors the effective number of those that carry the mean
 */
public record ConditionalMean(
        String formula, double threshold, int paths, double ancestors, Value atEnd, List<Value> along) {
    /** A mean at a time, over the paths that have not ended by then; for the ends, at their mean time. */
    public record Value(
            double time, @Nullable Double value, @Nullable Double standardError) {
        static Value of(double time, double[] values, double[] weights, long[] ancestors) {
            int[] known = IntStream.range(0, values.length)
                    .filter(i -> !Double.isNaN(values[i]))
                    .toArray();
            KeptPaths.Mean mean = KeptPaths.mean(
                    Vectors.tabulate(known.length, k -> values[known[k]]),
                    Vectors.tabulate(known.length, k -> weights[known[k]]),
                    Arrays.stream(known).mapToLong(i -> ancestors[i]).toArray());
            return new Value(
                    time,
                    known.length > 0 && Double.isFinite(mean.value()) ? mean.value() : null,
                    Double.isFinite(mean.standardError()) ? mean.standardError() : null);
        }
    }

    /** Reads the paths of a run folder. A text that is no formula of the time, the observable and the state is an illegal argument. */
    public static ConditionalMean of(Path folder, TailFile tail, double threshold, String text) {
        PathsLayout layout = tail.paths();
        int dimension = layout.variable(PathsLayout.STATE)
                .map(state -> state.shape().stream().skip(1).reduce(1, (a, b) -> a * b))
                .orElse(0);
        FormulaWeights.Expression formula = new StateNames(layout.names(), Map.of()).parse(text, dimension);
        Path file = folder.resolve(RunFolder.PATHS);
        try (FileChannel channel = FileChannel.open(file)) {
            if (channel.size() != tail.bytes()) {
                throw new DataFileException(
                        file,
                        "it has changed since the run wrote it; move it away and repeat the run, which reuses its finished stages");
            }
            PathsLayout.Reader reader = new PathsLayout.Reader(layout, channel);
            int count = 0;
            while (count < layout.paths()
                    && tail.side().reaches(reader.number(count, PathsLayout.OUTCOME), threshold)) {
                count++;
            }
            return of(reader, count, dimension, formula, text, threshold);
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    private static ConditionalMean of(
            PathsLayout.Reader reader,
            int count,
            int dimension,
            FormulaWeights.Expression formula,
            String text,
            double threshold)
            throws IOException {
        double[] times = reader.times();
        double[][] values = new double[times.length][count];
        double[] ends = new double[count];
        double[] endTimes = new double[count];
        double[] weights = new double[count];
        long[] ancestors = new long[count];
        for (int path = 0; path < count; path++) {
            weights[path] = reader.number(path, PathsLayout.WEIGHT);
            ancestors[path] = (long) reader.number(path, PathsLayout.ANCESTOR);
            endTimes[path] = reader.number(path, PathsLayout.END_TIME);
            double[] observables = reader.row(path, PathsLayout.OBSERVABLE, 0, times.length);
            double[] state = {};
            for (int k = 0; k < times.length; k++) {
                state = dimension == 0 ? state : reader.row(path, PathsLayout.STATE, k, dimension);
                values[k][path] =
                        Double.isNaN(observables[k]) ? Double.NaN : formula.value(times[k], observables[k], state);
            }
            state = reader.layout().variable(PathsLayout.END_STATE).isPresent()
                    ? reader.row(path, PathsLayout.END_STATE, 0, dimension)
                    : state;
            ends[path] = formula.value(endTimes[path], reader.number(path, PathsLayout.END_OBSERVABLE), state);
        }
        KeptPaths.Mean when = KeptPaths.mean(endTimes, weights, ancestors);
        return new ConditionalMean(
                text,
                threshold,
                count,
                when.ancestors(),
                Value.of(when.value(), ends, weights, ancestors),
                IntStream.range(0, times.length)
                        .mapToObj(k -> Value.of(times[k], values[k], weights, ancestors))
                        .filter(mean -> mean.value != null)
                        .toList());
    }

    public TextTable table() {
        List<List<String>> rows = new ArrayList<>(
                along.stream().map(mean -> row(Findings.time(mean.time), mean)).toList());
        rows.add(row("at the end", atEnd));
        return new TextTable(
                "The mean of " + formula + " given " + Numbers.exact(threshold) + ", from " + paths + " paths of about "
                        + Math.round(ancestors) + " ancestors",
                List.of("time", "mean", "standard error"),
                rows);
    }

    private static List<String> row(String time, Value mean) {
        return List.of(
                time,
                mean.value == null ? "unknown" : Numbers.exact(Numbers.rounded(mean.value, 6)),
                mean.standardError == null ? "unknown" : Numbers.brief(mean.standardError));
    }
}
