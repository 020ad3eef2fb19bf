package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import java.util.List;

/**
 * What the runs say of a function of the scaled inputs: one Gaussian process, one with its scatter, or several joined. A point may have
 * further values after the inputs', which are the scaled scores of each output's scatter.
 */
public sealed interface Response permits GaussianProcess, ScatteredResponse, JointResponse {
    double[] means(double[][] at);

    GaussianProcess.Marginals marginals(double[][] at, Workers workers);

    /** The mean plus a multiple of the standard deviation. */
    double[] envelope(double[][] at, double deviations);

    /** The deviation of a run about the function, at each point. */
    double[] noises(double[][] at);

    /** Where runs were made. */
    double[][] points();

    /** The function there. */
    double[] outputs();

    /** As if runs of a fidelity at more points had returned what is now predicted: the mean stays, and the variance falls. */
    Response believing(List<double[]> more, int fidelity);

    /** For a run of a fidelity at each place, the weighted sum over some targets of the share of their variance that it would remove. */
    double[] gains(WeightedSample targets, double[][] places, int fidelity);

    /** Functions that the runs leave possible, which are exact at some anchors. */
    Functions functions(double[][] anchors, int count, Seed seed);

    /** The ways in which it can be large, each of which is searched for by itself. */
    default List<Response> branches() {
        return List.of(this);
    }

    /** Joint draws from the posterior. */
    interface Functions {
        int count();

        /** It takes memory for every pair of a run and a point, so give a few hundred points at a time. */
        Values at(double[][] points);
    }

    /** The values of all the functions at the first point, then at the second, and so on. */
    record Values(double[] means, double[] values) {}
}
