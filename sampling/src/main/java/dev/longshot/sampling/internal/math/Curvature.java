package dev.longshot.sampling.internal.math;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/**
 * How much the surface Q = a bends towards the origin at an instanton: the largest eigenvalue μ of λ∇²Q along it. In that
 * direction the runs that reach a are spread 1/√(1 − μ) times as widely as the ones that are drawn, so from μ = ½ the
 * weights have no variance, and no sample can be trusted to show it.
 */
public record Curvature(AdditiveNoise system, double[] control, double multiplier) {
    /** The gradients that a measurement takes. */
    public static final int GRADIENTS = 13;

    private static final double STEP = 1e-5;

    /** By Lanczos's method, on differences of the gradient. It leaves out what the system's images cover, and these directions. */
    public double largest(List<double[]> covered) {
        double[] base = new double[control.length];
        system.gradient(control, base);
        List<double[]> basis = new ArrayList<>(List.of(unit(control)));
        covered.forEach(direction ->
                basis.add(unit(Vectors.less(direction, Vectors.dot(direction, basis.get(0)), basis.get(0)))));
        int first = basis.size();
        double[] next = Seed.of(0).random().doubles(control.length, -1, 1).toArray();
        List<double[]> images = new ArrayList<>();
        for (int k = 1; k < GRADIENTS; k++) {
            system.symmetrise(next);
            double before = Vectors.dot(next, next);
            for (double[] earlier : basis) {
                next = Vectors.less(next, Vectors.dot(next, earlier), earlier);
            }
            if (!(Vectors.dot(next, next) > 1e-12 * before)) {
                break;
            }
            basis.add(unit(next));
            double[] moved = new double[control.length];
            system.gradient(Vectors.less(control, -STEP, basis.get(basis.size() - 1)), moved);
            Arrays.setAll(moved, i -> multiplier * (moved[i] - base[i]) / STEP);
            images.add(moved);
            next = moved.clone();
        }
        int size = images.size();
        double[][] projected = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                projected[i][j] = Vectors.dot(images.get(i), basis.get(first + j));
                projected[j][i] = projected[i][j];
            }
        }
        return size == 0
                ? 0
                : Arrays.stream(new EigenDecomposition(MatrixUtils.createRealMatrix(projected)).getRealEigenvalues())
                        .max()
                        .orElseThrow();
    }

    private static double[] unit(double[] vector) {
        double length = Math.sqrt(Vectors.dot(vector, vector));
        return Vectors.map(vector, value -> value / length);
    }
}
