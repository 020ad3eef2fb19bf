package dev.longshot.models.internal.state;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import smile.math.MathEx;

/**
 * The longest orthonormal waves along one axis, as dense matrices: Fourier modes if it is periodic (the mean, then a cosine and a sine for each),
 * and between walls the cosines whose slope vanishes there. Few waves are kept, so this is about as quick as a fast transform, and it takes any length.
 *
 * @param values by wave, then by point
 * @param transposed by point, then by wave
 */
record AxisWaves(double[][] values, double[][] transposed) {
    /**
     * @param count the waves. If that leaves a periodic axis's last one without its other phase, the wave is 0
     * @param slope whether to give their derivatives, in units of the axis's length
     */
    static AxisWaves of(int points, boolean periodic, int count, boolean slope) {
        double[][] values = new double[count][];
        Arrays.setAll(values, k -> {
            double number = wavenumber(periodic, k);
            boolean single = periodic && k == count - 1 && k % 2 == 1;
            double norm = single && (count < points || slope) ? 0 : Math.sqrt((k == 0 || single ? 1.0 : 2.0) / points);
            double phase = (periodic && k > 0 && k % 2 == 0 ? -Math.PI / 2 : 0) + (slope ? Math.PI / 2 : 0);
            return Vectors.tabulate(
                    points,
                    j -> norm
                            * (slope ? number : 1)
                            * StrictMath.cos(number * (periodic ? j : j + 0.5) / points + phase));
        });
        return new AxisWaves(values, MathEx.transpose(values));
    }

    /** In radians over the axis's length. */
    static double wavenumber(boolean periodic, int wave) {
        return Math.PI * (periodic ? 2 * Basis.mode(wave) : wave);
    }

    /** From points to waves, along an axis that has this many values within each of its steps. */
    double[] analysed(double[] field, int inner) {
        return product(transposed, field, inner);
    }

    double[] synthesised(double[] waves, int inner) {
        return product(values, waves, inner);
    }

    private static double[] product(double[][] matrix, double[] from, int inner) {
        int count = matrix[0].length;
        double[] to = new double[from.length / matrix.length * count];
        double[] sums = new double[inner == 1 ? count : inner];
        double[][] lines = new double[inner == 1 ? 0 : matrix.length][inner];
        // The compiler vectorises only loops whose arrays share one index.
        for (int source = 0, target = 0; source < from.length; source += matrix.length * inner) {
            for (int j = 0; j < lines.length; j++) {
                System.arraycopy(from, source + j * inner, lines[j], 0, inner);
            }
            for (int k = 0; k < (inner == 1 ? 1 : count); k++, target += sums.length) {
                Arrays.fill(sums, 0);
                for (int j = 0; j < matrix.length; j++) {
                    Vectors.add(sums, inner == 1 ? from[source + j] : matrix[j][k], inner == 1 ? matrix[j] : lines[j]);
                }
                System.arraycopy(sums, 0, to, target, sums.length);
            }
        }
        return to;
    }
}
