package dev.longshot.models.internal.gp;

/**
 * A Gaussian process's hyperparameters, for scaled inputs and standardised outputs.
 *
 * @param signal the prior variance, s²
 * @param lengths one length scale per input
 * @param noise the variance of an observation's noise
 */
public record Covariance(Kernel kernel, double signal, double[] lengths, double noise) {
    /** Points in units of the length scales. */
    double[][] stretched(double[][] points) {
        double[][] result = new double[points.length][lengths.length];
        for (int i = 0; i < points.length; i++) {
            for (int j = 0; j < lengths.length; j++) {
                result[i][j] = points[i][j] / lengths[j];
            }
        }
        return result;
    }

    /** The covariances without noise, with one column for each of the second points. */
    double[] between(double[][] first, double[][] second) {
        double[][] rows = stretched(first);
        double[][] columns = stretched(second);
        double[] matrix = new double[rows.length * columns.length];
        for (int j = 0; j < columns.length; j++) {
            for (int i = 0; i < rows.length; i++) {
                matrix[j * rows.length + i] = signal * kernel.correlation(distance(rows[i], columns[j]));
            }
        }
        return matrix;
    }

    /** The same, with noise of at least this share of the signal. */
    public Covariance withNoiseFloor(double share) {
        return new Covariance(kernel, signal, lengths, Math.max(noise, share * signal));
    }

    static double distance(double[] a, double[] b) {
        double sum = 0;
        for (int j = 0; j < a.length; j++) {
            sum += (a[j] - b[j]) * (a[j] - b[j]);
        }
        return Math.sqrt(sum);
    }
}
