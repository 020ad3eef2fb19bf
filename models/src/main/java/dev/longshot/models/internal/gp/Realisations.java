package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import smile.math.MathEx;

/**
 * Functions that the runs leave possible: joint draws from a Gaussian process's posterior, at any number of points.
 *
 * <p>The draws are exact at a few anchors. Elsewhere they are interpolated from those, and stretched to the exact
 * variance. That makes neighbours agree more than they should, which can only widen an interval.
 */
final class Realisations implements Response.Functions {
    /**
     * Where the black box is not the smooth thing that the kernel assumes, as at a kink, errors share their sign and do
     * not average out. So each function also moves as a whole, with this share of the deviation. Less so
     * where the runs have noise of their own, which is then what leaves the function uncertain.
     */
    private static final double SHARED = 0.6;

    private final GaussianProcess process;
    private final GaussianProcess.Posterior anchors;
    private final Cholesky joint;

    /** One column of independent normal values for each function. */
    private final double[] draws;

    /** Each function's move as a whole, in deviations. */
    private final double[] shifts;

    /** @param declared whether the noise is known to be real, and no detail that the process misses */
    Realisations(GaussianProcess process, double[][] anchors, int count, boolean declared, Seed seed) {
        this.process = process;
        this.anchors = process.posterior(anchors);
        double[] covariances = process.covariances(this.anchors, this.anchors);
        for (int i = 0; i < anchors.length; i++) {
            covariances[i * (anchors.length + 1)] *= 1 + 1e-6;
        }
        joint = Cholesky.jittered(
                covariances, anchors.length, 1e-15 * process.covariance().signal());
        UniformRandomProvider random = seed.random();
        ContinuousSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
        // The signal variance is itself estimated from the runs, which makes the draws Student's t.
        int runs = process.targets().length;
        // Beside cheaper runs, the few of the target tell a scale, a constant and the size of the discrepancy.
        int freedom = Math.max(
                2, runs - (runs < process.size() ? 2 : process.covariance().lengths().length + 1));
        ContinuousSampler chiSquared = AhrensDieterMarsagliaTsangGammaSampler.of(random, freedom / 2.0, 2);
        double inflation = Math.max(1, process.leaveOneOut().surprise());
        double noise = Arrays.stream(process.targets())
                .mapToDouble(i -> process.noise() + process.errors().variance(i))
                .min()
                .orElseThrow();
        double variance = MathEx.median(Vectors.map(this.anchors.deviations(), deviation -> deviation * deviation));
        double shared = SHARED * (declared ? Math.sqrt(variance / (variance + noise)) : 1);
        draws = new double[count * anchors.length];
        shifts = new double[count];
        for (int function = 0; function < count; function++) {
            double size = inflation * Math.sqrt(runs / chiSquared.sample());
            shifts[function] = shared * size * gaussian.sample();
            for (int i = 0; i < anchors.length; i++) {
                draws[function * anchors.length + i] = size * gaussian.sample();
            }
        }
    }

    @Override
    public int count() {
        return shifts.length;
    }

    @Override
    public Response.Values at(double[][] points) {
        GaussianProcess.Posterior at = process.posterior(points);
        int rank = anchors.points().length;
        double[] loadings = joint.forwardAll(process.covariances(anchors, at));
        int count = count();
        double[] values = new double[count * at.points().length];
        for (int point = 0; point < at.points().length; point++) {
            // A point that no anchor explains follows the first draw, whose size is as good as any.
            loadings[point * rank] += 1e-9 * at.deviations()[point];
            double squares = 0;
            for (int i = point * rank; i < (point + 1) * rank; i++) {
                squares += loadings[i] * loadings[i];
            }
            double stretch = at.deviations()[point] / Math.sqrt(squares);
            for (int i = point * rank; i < (point + 1) * rank; i++) {
                loadings[i] *= stretch;
            }
            for (int function = 0; function < count; function++) {
                values[point * count + function] = at.means()[point] + shifts[function] * at.deviations()[point];
            }
        }
        Cholesky.addProducts(1, draws, loadings, rank, values);
        return new Response.Values(at.means(), values);
    }
}
