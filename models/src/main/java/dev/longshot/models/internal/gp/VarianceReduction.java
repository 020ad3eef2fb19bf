package dev.longshot.models.internal.gp;

import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.GaussianMixture;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/**
 * What a run at x would take from the weighted integral of the variance, in closed form for a Gaussian kernel and a
 * mixture as the weight. The Q-criterion is a constant minus this.
 *
 * <p>With J(a, b) = ∫ k(a, z) k(z, b) w(z) dz and v = K⁻¹k(X, x), it is R / σ², where R = J(x, x) − 2vᵀJ(X, x) +
 * vᵀJ(X, X)v. The denominator leaves out the noise: with it, most of the criterion's lead at few runs is lost.
 */
public final class VarianceReduction {
    private final GaussianProcess process;
    private final List<Overlap> overlaps;

    /** J(X, X). */
    private final double[][] among;

    /** A place, with A(x − m) for each part of the mixture, where A = (Σ + Θ/2)⁻¹ and Θ holds the squared lengths. */
    private record Site(double[] point, double[][] pulls) {}

    /** One part's term of J: height × exp(−¼ δᵀΘ⁻¹δ − ½ cᵀAc), with δ = a − b and c = (a + b)/2 − m. */
    private record Overlap(double height, double[] centre, Cholesky spread) {}

    private final List<Site> sites;

    public VarianceReduction(GaussianProcess process, GaussianMixture weight) {
        this.process = process;
        overlaps = weight.parts().stream().map(this::overlap).toList();
        sites = Arrays.stream(process.points()).map(this::site).toList();
        among = new double[sites.size()][sites.size()];
        for (int a = 0; a < sites.size(); a++) {
            for (int b = 0; b <= a; b++) {
                among[a][b] = integral(sites.get(a), sites.get(b), 0, new double[0]);
                among[b][a] = among[a][b];
            }
        }
    }

    /** R / σ², with its gradient written into the second array. */
    public double value(double[] x, double[] gradient) {
        PosteriorVariance variance = PosteriorVariance.at(process, x);
        double[] v = variance.weights();
        Site site = site(x);
        double[] slope = new double[x.length];
        double reduction = integral(site, site, 2, slope);
        double[] residual = new double[v.length];
        for (int i = 0; i < v.length; i++) {
            double shared = integral(site, sites.get(i), -2 * v[i], slope);
            residual[i] = MathEx.dot(among[i], v) - shared;
            reduction += v[i] * (residual[i] - shared);
        }
        MathEx.axpy(2, variance.slopeAlong(process.solve(residual)), slope);
        double ratio = reduction / variance.value();
        double[] varianceSlope = variance.gradient();
        Arrays.setAll(gradient, j -> (slope[j] - ratio * varianceSlope[j]) / variance.value());
        return ratio;
    }

    /** J(a, b). A multiple of its gradient in a is added to an array, unless that is empty. */
    private double integral(Site a, Site b, double multiple, double[] slope) {
        double[] lengths = process.covariance().lengths();
        double apart = 0;
        for (int j = 0; j < lengths.length; j++) {
            double gap = (a.point()[j] - b.point()[j]) / lengths[j];
            apart += gap * gap;
        }
        double sum = 0;
        for (int k = 0; k < overlaps.size(); k++) {
            double[] centre = overlaps.get(k).centre();
            double[] first = a.pulls()[k];
            double[] second = b.pulls()[k];
            double away = 0;
            for (int j = 0; j < lengths.length; j++) {
                away += (a.point()[j] + b.point()[j] - 2 * centre[j]) * (first[j] + second[j]);
            }
            double term = overlaps.get(k).height() * Math.exp(-apart / 4 - away / 8);
            for (int j = 0; j < slope.length; j++) {
                slope[j] -= multiple * term * (first[j] + second[j]) / 4;
            }
            sum += term;
        }
        for (int j = 0; j < slope.length; j++) {
            slope[j] -= multiple * sum * (a.point()[j] - b.point()[j]) / (2 * lengths[j] * lengths[j]);
        }
        return sum;
    }

    private Overlap overlap(GaussianMixture.Part part) {
        double[] lengths = process.covariance().lengths();
        double[] matrix = part.normal().covariance().clone();
        double logVolume = 0;
        for (int j = 0; j < lengths.length; j++) {
            matrix[j * (lengths.length + 1)] += lengths[j] * lengths[j] / 2;
            logVolume += Math.log(lengths[j] * lengths[j] / 2);
        }
        Cholesky spread = Cholesky.jittered(matrix, lengths.length, 1e-300);
        double signal = process.covariance().signal();
        double height = part.weight() * signal * signal * Math.exp((logVolume - spread.logDeterminant()) / 2);
        return new Overlap(height, part.normal().mean(), spread);
    }

    private Site site(double[] point) {
        return new Site(
                point,
                overlaps.stream()
                        .map(overlap -> overlap.spread().solve(MathArrays.ebeSubtract(point, overlap.centre())))
                        .toArray(double[][]::new));
    }
}
