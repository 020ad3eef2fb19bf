package dev.longshot.models.internal.state;

import dev.longshot.datasets.Npz;
import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The scales that make any system's states and observable of order 1.
 *
 * <p>The networks see whitened states: each coordinate less its centre, over its spread, turned back into points. The
 * weak short waves, which set the dissipation and so the future of Q, then count as much as the strong long ones.
 *
 * @param centre the mean of each coordinate
 * @param spread its deviation, with a floor
 * @param form the observable, as a function of the state
 */
public record StateSpace(
        Expansion basis,
        double[] centre,
        double[] spread,
        QuadraticObservable form,
        double observableMean,
        double observableDeviation) {
    /** Coordinates with less than this share of the largest variance are not magnified further. */
    private static final double VARIANCE_FLOOR = 3e-3;

    /** Measures the scales on coordinates that have been spread over the system's symmetries. */
    public static StateSpace fit(
            Expansion basis, double[][] coordinates, QuadraticObservable form, double[] observables) {
        boolean periodic = periodic(basis);
        double[] centre = new double[basis.dimension()];
        double[] variance = new double[basis.dimension()];
        for (int k = 0; k < centre.length; k++) {
            int column = k;
            double[] values =
                    Arrays.stream(coordinates).mapToDouble(row -> row[column]).toArray();
            centre[k] = periodic && k > 0 ? 0 : StatUtils.mean(values);
            variance[k] = StatUtils.variance(values);
        }
        // A mode's cosine and sine must share a spread, or whitening would not commute with shifts.
        for (int k = 1; periodic && k + 1 < variance.length; k += 2) {
            variance[k] = (variance[k] + variance[k + 1]) / 2;
            variance[k + 1] = variance[k];
        }
        double floor = VARIANCE_FLOOR * StatUtils.max(variance);
        double[] spread =
                Arrays.stream(variance).map(value -> Math.sqrt(value + floor)).toArray();
        double deviation = Math.sqrt(StatUtils.variance(observables));
        return new StateSpace(basis, centre, spread, form, StatUtils.mean(observables), deviation);
    }

    public static StateSpace from(Npz archive) {
        double[] centre = archive.values("centre");
        return new StateSpace(
                Waves.in(archive) ? Waves.from(archive) : new Basis(centre.length, archive.number("periodic") != 0),
                centre,
                archive.values("spread"),
                new QuadraticObservable(archive.number("of_mean_square"), archive.number("of_squared_mean")),
                archive.number("observable_mean"),
                archive.number("observable_deviation"));
    }

    public void addTo(Npz archive) {
        if (basis instanceof Waves waves) {
            waves.addTo(archive);
        }
        archive.put("periodic", periodic(basis) ? 1 : 0)
                .put("centre", centre)
                .put("spread", spread)
                .put("of_mean_square", form.ofMeanSquare())
                .put("of_squared_mean", form.ofSquaredMean())
                .put("observable_mean", observableMean)
                .put("observable_deviation", observableDeviation);
    }

    public int dimension() {
        return centre.length;
    }

    private static boolean periodic(Expansion basis) {
        return basis instanceof Basis line && line.periodic();
    }

    public double standardise(double observable) {
        return (observable - observableMean) / observableDeviation;
    }

    /** The matrix that takes coordinates less their centre to a whitened state. */
    public double[][] whiteningColumns() {
        double[][] columns = basis.vectors();
        Arrays.setAll(
                columns,
                k -> Arrays.stream(columns[k]).map(value -> value / spread[k]).toArray());
        return columns;
    }

    /** Its inverse. */
    public double[][] colouringColumns() {
        double[][] vectors = basis.vectors();
        double[][] columns = new double[dimension()][dimension()];
        for (int j = 0; j < dimension(); j++) {
            for (int k = 0; k < dimension(); k++) {
                columns[j][k] = spread[k] * vectors[k][j];
            }
        }
        return columns;
    }
}
