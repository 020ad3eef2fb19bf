package dev.longshot.models.internal.math;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import smile.math.BFGS;
import smile.math.DifferentiableMultivariateFunction;

/** A local minimum, found by Smile's L-BFGS. */
public record Minimum(double[] at, double value) {
    private static final int MEMORY = 10;
    private static final int ATTEMPTS = 4;
    private static final double GRADIENT_TOLERANCE = 1e-4;

    /** Smile's line search cannot step back from an infinite value. */
    private static final double WALL = 1e10;

    /** The best point that a descent meets within this many evaluations. */
    public static Minimum from(double[] start, Objective objective, int evaluations) {
        Descent descent = new Descent(objective, start, evaluations);
        // The line search gives up where the curvature is negative or rounding hides the slope. A fresh start goes on.
        for (int attempt = 0; attempt < ATTEMPTS && descent.left > 0; attempt++) {
            double before = descent.best.value();
            if (descent.converges() || !(descent.best.value() < before - GRADIENT_TOLERANCE)) {
                break;
            }
        }
        return descent.best;
    }

    /** The same within [−1, 1] on every axis, as x = sin t: Smile's bounded method often misses the minimum. */
    public static Minimum inBox(double[] start, Objective objective, int evaluations) {
        // At a bound itself the sine has no slope to follow.
        double[] angles = Vectors.map(start, x -> Math.asin(Math.max(-0.999, Math.min(0.999, x))));
        Objective ofAngles = (t, gradient) -> {
            double value = objective.value(Vectors.map(t, Math::sin), gradient);
            Arrays.setAll(gradient, j -> gradient[j] * Math.cos(t[j]));
            return value;
        };
        Minimum found = from(angles, ofAngles, evaluations);
        return new Minimum(Vectors.map(found.at(), Math::sin), found.value());
    }

    /** Remembers the best point, and the last gradient, which Smile asks for after it has had the value. */
    private static final class Descent implements DifferentiableMultivariateFunction {
        private static final long serialVersionUID = 1;

        private final transient Objective objective;
        private transient Minimum best;
        private int left;
        private double[] last = {};
        private double lastValue;
        private final double[] lastGradient;

        Descent(Objective objective, double[] start, int evaluations) {
            this.objective = objective;
            best = new Minimum(start, Double.POSITIVE_INFINITY);
            left = evaluations;
            lastGradient = new double[start.length];
        }

        boolean converges() {
            try {
                BFGS.minimize(this, MEMORY, best.at().clone(), GRADIENT_TOLERANCE, left);
                return true;
            } catch (IllegalArgumentException | ArithmeticException stuck) {
                return false;
            }
        }

        @Override
        public double f(double[] at) {
            if (!Arrays.equals(at, last)) {
                if (left-- <= 0) {
                    throw new ArithmeticException("no evaluations are left");
                }
                last = at.clone();
                lastValue = objective.value(last, lastGradient);
                if (!Double.isFinite(lastValue)) {
                    lastValue = WALL;
                    Arrays.fill(lastGradient, 0);
                } else if (lastValue < best.value()) {
                    best = new Minimum(last, lastValue);
                }
            }
            return lastValue;
        }

        @Override
        public double g(double[] at, double[] gradient) {
            double value = f(at);
            System.arraycopy(lastGradient, 0, gradient, 0, gradient.length);
            return value;
        }
    }

    /** A smooth function to minimise. */
    public interface Objective {
        /** The value, with the gradient written into the second array; infinite where there is none. */
        double value(double[] at, double[] gradient);
    }
}
