package dev.longshot.models.internal.value;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.score.Predictor;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A score that value iteration has fitted: for each selection, the logarithm of the chance of the event. It is immutable.
 *
 * @param system the name that it was trained under
 * @param corrections one for each value, or none
 */
public record ValueScore(
        String system, Timing timing, StateFeatures features, List<Value> values, List<ValueCorrection> corrections) {
    /** With 1 the score would stake all on being right. A flatter one keeps the routes that it underrates. */
    static final double POWER = 0.7;

    private static final String KIND = "value score";
    private static final int FORMAT = 1;

    /**
     * When it is asked.
     *
     * @param steps those of the selections
     * @param lead within this time of the horizon it needs forecasts
     */
    public record Timing(int[] steps, double lead) {}

    /** Reads what {@link #archive} gave. */
    public static ValueScore from(Npz archive) {
        archive.expect(KIND, FORMAT);
        int[] steps = whole(archive.values("steps"));
        return new ValueScore(
                archive.text("system"),
                new Timing(steps, archive.number("lead")),
                new StateFeatures(whole(archive.values("edges"))),
                IntStream.range(0, steps.length)
                        .mapToObj(k -> Value.from(archive, "value_" + k + "_"))
                        .toList(),
                IntStream.range(0, archive.number("corrected") == 0 ? 0 : steps.length)
                        .mapToObj(k -> new ValueCorrection(Predictor.from(archive, "correction_" + k + "_")))
                        .toList());
    }

    /** The whole model as plain arrays. */
    public Npz archive() {
        Npz archive = Npz.empty()
                .stamp(KIND, FORMAT)
                .put("system", system)
                .put("steps", Arrays.stream(timing.steps()).asDoubleStream().toArray())
                .put("lead", timing.lead())
                .put("edges", Arrays.stream(features.edges()).asDoubleStream().toArray())
                .put("corrected", corrections.isEmpty() ? 0 : 1);
        IntStream.range(0, values.size()).forEach(k -> values.get(k).addTo(archive, "value_" + k + "_"));
        IntStream.range(0, corrections.size())
                .forEach(k -> corrections.get(k).predictor().addTo(archive, "correction_" + k + "_"));
        return archive;
    }

    /** The score, for a splitter with the selections and the forecasts that it was trained with. */
    public Score<double[]> score(ForecastFeatures forecastFeatures) {
        return forecastFeatures.score((step, states, seed) ->
                scores(Arrays.binarySearch(timing.steps(), step), forecastFeatures.rows(features, step, states, seed)));
    }

    ValueScore corrected(List<ValueCorrection> found) {
        return new ValueScore(system, timing, features, values, found);
    }

    double[] scores(int selection, List<double[]> rows) {
        Value value = values.get(selection);
        double[] logs = value.at(rows);
        if (!corrections.isEmpty()) {
            Vectors.add(logs, 1, corrections.get(selection).at(ValueCorrection.inputs(value, rows, logs)));
        }
        return Vectors.scaled(logs, POWER);
    }

    private static int[] whole(double[] values) {
        return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
    }
}
