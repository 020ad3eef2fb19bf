package dev.longshot.models.design;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;

/**
 * The experiments so far, where a run gives more than one number. The arrays are not copied.
 *
 * @param points the inputs of each run; and last, in a design with {@linkplain Design#fidelities fidelities}, the run's
 * @param values for each run its outputs, and then, if they are known, the standard error of each. An output is NaN while it is to come, and
 *     infinite if it failed
 */
public record Observations(double[][] points, double[][] values) {
    /**
     * Checks the sizes.
     *
     * @throws IllegalArgumentException if points and values differ in number, or there are more than {@link Runs#MAX}
     */
    public Observations {
        if (points.length != values.length || points.length > Runs.MAX) {
            throw new IllegalArgumentException("there are " + points.length + " points and " + values.length
                    + " rows of values, and the limit is " + Runs.MAX);
        }
    }

    /** Runs with one output each. */
    public static Observations of(Runs runs) {
        return new Observations(
                runs.points(),
                Arrays.stream(runs.outputs())
                        .mapToObj(output -> new double[] {output})
                        .toArray(double[][]::new));
    }

    /** How many runs there are. */
    public int size() {
        return points.length;
    }

    /** The first few, or all if there are fewer. */
    public Observations first(int count) {
        return new Observations(
                Arrays.copyOf(points, Math.min(count, size())), Arrays.copyOf(values, Math.min(count, size())));
    }

    /** The same, where a value that is missing has failed. */
    public Observations allFinished() {
        return new Observations(
                points,
                Vectors.mapRows(
                        values,
                        row -> Vectors.map(row, value -> Double.isFinite(value) ? value : Double.POSITIVE_INFINITY)));
    }

    Observations and(Observations more) {
        return new Observations(Vectors.concatRows(points, more.points), Vectors.concatRows(values, more.values));
    }
}
