package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.lanes.Functions;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import smile.math.MathEx;

/**
 * A process plus the scatter of runs about it, where that is part of the outcome. The scatter's score is one more random input. At a
 * point that lacks it, the scatter counts as noise.
 *
 * @param column where a point has that score
 * @param reach the score that is scaled to 1
 */
public record ScatteredResponse(GaussianProcess process, Scatter scatter, int column, double reach)
        implements Response {
    @Override
    public double[] means(double[][] at) {
        return moved(at, process.means(at));
    }

    @Override
    public GaussianProcess.Marginals marginals(double[][] at, Workers workers) {
        GaussianProcess.Marginals seen = process.marginals(at, workers);
        return new GaussianProcess.Marginals(moved(at, seen.means()), seen.deviations());
    }

    @Override
    public double[] envelope(double[][] at, double deviations) {
        if (deviations == 0) {
            return means(at);
        }
        GaussianProcess.Marginals seen = process.marginals(at);
        return MathEx.axpy(deviations, seen.deviations(), moved(at, seen.means()));
    }

    @Override
    public double[] noises(double[][] at) {
        double[] means = process.means(at);
        return Vectors.tabulate(at.length, i -> at[i].length > column ? 0 : scatter.deviation(at[i], means[i]));
    }

    @Override
    public double[][] points() {
        return process.points();
    }

    @Override
    public double[] outputs() {
        return process.outputs();
    }

    @Override
    public Response believing(List<double[]> more, int fidelity) {
        return new ScatteredResponse(process.believing(more, fidelity), scatter, column, reach);
    }

    @Override
    public double[] gains(WeightedSample targets, double[][] places, int fidelity) {
        return process.gains(targets, places, fidelity);
    }

    @Override
    public Functions functions(double[][] anchors, int count, Seed seed) {
        Functions smooth = new Realisations(process, anchors, count, true, seed);
        Scatter.Draws possible = scatter.draws(count, seed.child("scatter"));
        return new Functions() {
            @Override
            public int count() {
                return count;
            }

            @Override
            public Values at(double[][] points) {
                Values seen = smooth.at(points);
                for (int i = 0; i < points.length; i++) {
                    double[] deviations = possible.deviations(points[i], seen.means()[i]);
                    for (int function = 0; function < count; function++) {
                        seen.values()[i * count + function] += score(points[i]) * deviations[function];
                    }
                }
                return new Values(moved(points, seen.means()), seen.values());
            }
        };
    }

    /** The scatter's normal score at a point. */
    public double score(double[] point) {
        return point.length > column ? reach * point[column] : 0;
    }

    private double[] moved(double[][] at, double[] means) {
        return Vectors.tabulate(at.length, i -> means[i] + score(at[i]) * scatter.deviation(at[i], means[i]));
    }
}
