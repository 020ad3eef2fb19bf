package dev.longshot.benchmarks.problems;

import dev.longshot.benchmarks.problems.Definition.Variable;
import dev.longshot.sampling.Event.Side;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * dx = (Ax + f cos ωt) dt + σ dW from independent normal starts, filled in by whoever makes it. A step is x ← Mx + b + σ√dt z,
 * so the state stays normal, with a covariance that follows C ← MCMᵀ + σ² dt.
 */
final class LinearSystem {
    final List<String> names;
    final double[][] matrix;
    final double[] forcing;
    final double[] noise;
    final double[] startMean;
    final double[] startDeviation;

    /** ω; at 0 the forcing is constant. */
    double frequency;

    LinearSystem(List<String> names) {
        this.names = names;
        int size = names.size();
        matrix = new double[size][size];
        forcing = new double[size];
        noise = new double[size];
        startMean = new double[size];
        startDeviation = new double[size];
    }

    /** One of the variables x1, x2 and so on. */
    static LinearSystem of(int size) {
        return new LinearSystem(
                IntStream.rangeClosed(1, size).mapToObj(j -> "x" + j).toList());
    }

    /** One of positions and velocities, x1, v1, x2, v2 and so on, with dx = v dt. */
    static LinearSystem ofMasses(int masses) {
        LinearSystem system = new LinearSystem(IntStream.range(0, 2 * masses)
                .mapToObj(j -> (j % 2 == 0 ? "x" : "v") + (j / 2 + 1))
                .toList());
        for (int j = 0; j < masses; j++) {
            system.matrix[2 * j][2 * j + 1] = 1;
        }
        return system;
    }

    int size() {
        return names.size();
    }

    /** A bound on the size of every eigenvalue of A. */
    double fastestRate() {
        return MatrixUtils.createRealMatrix(matrix).getNorm();
    }

    Definition definition(String observable, Clock clock) {
        List<Variable> variables = new ArrayList<>();
        for (int j = 0; j < size(); j++) {
            String drift = Numbers.sum(matrix[j], names);
            if (forcing[j] != 0) {
                drift = frequency == 0
                        ? Numbers.formula("%s + %s", drift, forcing[j])
                        : Numbers.formula("%s + %s*cos(%s*t)", drift, forcing[j], frequency);
            }
            Variable variable = Variable.of(names.get(j), new Law.Normal(startMean[j], startDeviation[j]), drift);
            variables.add(noise[j] == 0 ? variable : variable.noisy(Numbers.text(noise[j])));
        }
        return new Definition(variables, observable, clock);
    }

    /** The problem of a linear observable. */
    Solved solved(String description, double[] weights, Clock clock, Side side) {
        Gaussian law = law(weights, clock);
        Definition definition = definition(Numbers.sum(weights, names), clock);
        return new Solved(description + " Exact.", definition, side, level -> law.tail(side, level));
    }

    /** The law at the horizon of a weighted sum of the variables. */
    Gaussian law(double[] weights, Clock clock) {
        ArrayRealVector sum = new ArrayRealVector(weights);
        return new Gaussian(
                sum.dotProduct(new ArrayRealVector(clock.run(this::drift, startMean))),
                Math.sqrt(sum.dotProduct(covariance(clock).operate(sum))));
    }

    /** The weights that pick one variable. */
    double[] only(int variable) {
        double[] weights = new double[size()];
        weights[variable] = 1;
        return weights;
    }

    RealMatrix covariance(Clock clock) {
        RealMatrix step = step(clock);
        RealMatrix transposed = step.transpose();
        RealMatrix kicks = squares(noise).scalarMultiply(clock.timeStep());
        RealMatrix covariance = squares(startDeviation);
        for (int n = 0; n < clock.steps(); n++) {
            covariance = step.multiply(covariance).multiply(transposed).add(kicks);
        }
        return covariance;
    }

    /** M. */
    RealMatrix step(Clock clock) {
        RealMatrix rates = MatrixUtils.createRealMatrix(matrix);
        RealMatrix step = MatrixUtils.createRealMatrix(size(), size());
        for (int j = 0; j < size(); j++) {
            step.setColumn(j, clock.step((x, time) -> rates.operate(x), only(j), 0));
        }
        return step;
    }

    private double[] drift(double[] x, double time) {
        double[] drift = new double[size()];
        for (int i = 0; i < size(); i++) {
            drift[i] = forcing[i] * StrictMath.cos(frequency * time);
            for (int j = 0; j < size(); j++) {
                drift[i] += matrix[i][j] * x[j];
            }
        }
        return drift;
    }

    private static RealMatrix squares(double[] values) {
        return MatrixUtils.createRealMatrix(MatrixUtils.createRealDiagonalMatrix(
                        Arrays.stream(values).map(v -> v * v).toArray())
                .getData());
    }
}
