package dev.longshot.models.design;

import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.math.Indices;
import java.util.Optional;
import java.util.function.IntPredicate;
import smile.math.MathEx;

/**
 * The experiments so far. The arrays are not copied.
 *
 * @param points the inputs of each run, in their own units
 * @param outputs NaN for a run that is still going or is to be passed over, and infinite for one that is known to have failed
 */
public record Runs(double[][] points, double[] outputs) {
    /** The most runs that a design can use. A fit's memory grows with their square. */
    public static final int MAX = GaussianProcess.MAX_POINTS;

    /**
     * Checks the sizes.
     *
     * @throws IllegalArgumentException if points and outputs differ in number, or there are more than {@link #MAX}
     */
    public Runs {
        if (points.length != outputs.length) {
            throw new IllegalArgumentException(points.length + " points have " + outputs.length + " outputs");
        }
        if (points.length > MAX) {
            throw new IllegalArgumentException("there are " + points.length + " runs, and the limit is " + MAX);
        }
    }

    /** No runs. */
    public static Runs none() {
        return new Runs(new double[0][], new double[0]);
    }

    /** How many there are, with or without an output. */
    public int size() {
        return outputs.length;
    }

    /** Those that have an output. */
    public Runs completed() {
        return where(i -> Double.isFinite(outputs[i]));
    }

    /**
     * The first few.
     *
     * @param count how many; all, if there are fewer
     */
    public Runs first(int count) {
        return where(i -> i < count);
    }

    /** Whether there are enough outputs, and different ones, to fit a surrogate. */
    public boolean informative() {
        return lack().isEmpty();
    }

    /**
     * Why no surrogate can be fitted, if none can.
     *
     * @return a reason in words for the user; empty with 3 or more outputs that are not all equal
     */
    public Optional<String> lack() {
        double[] known = completed().outputs();
        if (known.length < 3) {
            return Optional.of("a surrogate needs at least 3 runs with an output, and there are " + known.length);
        }
        return MathEx.max(known) > MathEx.min(known)
                ? Optional.empty()
                : Optional.of(
                        "the output is constant, " + known[0] + " in every run, so nothing can be learned from it");
    }

    private Runs where(IntPredicate wanted) {
        int[] kept = Indices.where(size(), wanted);
        return new Runs(MathEx.slice(points, kept), MathEx.slice(outputs, kept));
    }
}
