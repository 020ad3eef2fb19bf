package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.rounded;

import dev.longshot.dynamics.formula.Equations.Scheme;
import dev.longshot.sampling.Event.Side;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/** Weighted sums of squares of a centred linear system. Each is Σ λ z², over the eigenvalues of the weighted covariance. */
final class QuadraticProblems {
    /** The series' terms shrink by 1 − λ<sub>min</sub>/λ<sub>max</sub>, so this many per unit of that ratio leave e⁻⁶⁰. */
    private static final int TERMS = 60;

    private QuadraticProblems() {}

    static Solved any(Dice dice) {
        return dice.chance(0.5) ? squares(dice) : energy(dice);
    }

    private static Solved squares(Dice dice) {
        LinearSystem system = LinearSystem.of(dice.count(2, 7));
        boolean noisy = dice.chance(0.7);
        boolean equal = dice.chance(0.5);
        double rate = dice.between(0.5, 1.5);
        double[] weights = new double[system.size()];
        for (int j = 0; j < system.size(); j++) {
            system.matrix[j][j] = equal || !noisy ? -rate : -dice.between(0.6, 1.4);
            (noisy ? system.noise : system.startDeviation)[j] = equal ? 1 : dice.between(0.7, 1.3);
            weights[j] = equal ? 1 : dice.between(0.7, 1.4);
            if (j > 0 && dice.chance(0.4)) {
                system.matrix[j][j - 1] = dice.signed(0.3, 2);
                system.matrix[j - 1][j] = -system.matrix[j][j - 1];
            }
        }
        Clock clock =
                dice.clock(noisy ? Scheme.EULER : dice.scheme(), 0, dice.between(1, 4), 0.3 / system.fastestRate());
        return solved("A sum of squares.", system, weights, clock, dice);
    }

    private static Solved energy(Dice dice) {
        int masses = dice.count(1, 3);
        LinearSystem system = LinearSystem.ofMasses(masses);
        boolean noisy = dice.chance(0.3);
        double frequency = dice.logBetween(0.5, 4);
        Scheme scheme = noisy ? Scheme.EULER : dice.chance(0.7) ? Scheme.RK4 : Scheme.MIDPOINT;
        Clock clock = dice.clock(scheme, 30, dice.between(3, 20) / frequency, (noisy ? 0.1 : 0.25) / frequency);
        double[] weights = new double[system.size()];
        for (int x = 0; x < system.size(); x += 2) {
            double stiffness = rounded(frequency * frequency * dice.between(0.6, 1.4), 3);
            system.matrix[x + 1][x] = -stiffness;
            system.startDeviation[x] = rounded(dice.between(0.8, 1.25) / Math.sqrt(stiffness), 3);
            system.startDeviation[x + 1] = 1;
            if (noisy) {
                double friction = frequency * dice.between(0.1, 0.5);
                system.matrix[x + 1][x + 1] = -rounded(friction + stiffness * clock.timeStep(), 3);
                system.noise[x + 1] = rounded(Math.sqrt(2 * friction), 3);
            }
            weights[x] = stiffness / 2;
            weights[x + 1] = 0.5;
        }
        return solved(
                noisy ? "The energy of oscillators with noise." : "A conserved energy.", system, weights, clock, dice);
    }

    private static Solved solved(String description, LinearSystem system, double[] weights, Clock clock, Dice dice) {
        RealMatrix roots = MatrixUtils.createRealDiagonalMatrix(
                Arrays.stream(weights).map(Math::sqrt).toArray());
        RealMatrix weighted = roots.multiply(system.covariance(clock)).multiply(roots);
        // The decomposition refuses the asymmetry that rounding leaves.
        double[] eigenvalues =
                new EigenDecomposition(weighted.add(weighted.transpose()).scalarMultiply(0.5)).getRealEigenvalues();
        Side side = dice.chance(0.75) ? Side.UPPER : Side.LOWER;
        String observable = Numbers.sum(
                weights, system.names.stream().map(name -> name + "^2").toList());
        Definition definition = system.definition(observable, clock);
        return new Solved(description + " By a series of chi-square tails.", definition, side, tail(eigenvalues, side));
    }

    /**
     * A tail of Σ λ z², which is β times a mixture of χ² with n + 2k degrees of freedom, for the least eigenvalue β. The weights
     * are the coefficients of Π √(β/λ) (1 − (1 − β/λ) s)<sup>−½</sup>. All are positive, so nothing cancels.
     */
    static DoubleUnaryOperator tail(double[] eigenvalues, Side side) {
        double least = Arrays.stream(eigenvalues).min().orElseThrow();
        int terms = (int) (TERMS * Arrays.stream(eigenvalues).max().orElseThrow() / least);
        double[] powers = new double[terms];
        Arrays.setAll(
                powers,
                k -> Arrays.stream(eigenvalues)
                        .map(value -> StrictMath.pow(1 - least / value, k))
                        .sum());
        double[] mixture = new double[terms];
        mixture[0] = Arrays.stream(eigenvalues)
                .map(value -> Math.sqrt(least / value))
                .reduce(1, (a, b) -> a * b);
        for (int k = 1; k < terms; k++) {
            for (int r = 0; r < k; r++) {
                mixture[k] += powers[k - r] * mixture[r] / (2 * k);
            }
        }
        return level -> {
            double x = Math.max(0, level) / (2 * least);
            double sum = 0;
            for (int k = 0; k < terms; k++) {
                double shape = eigenvalues.length / 2.0 + k;
                sum += mixture[k]
                        * (side == Side.UPPER
                                ? RegularizedGamma.Q.value(shape, x)
                                : RegularizedGamma.P.value(shape, x));
            }
            return sum;
        };
    }
}
