package dev.longshot.models.design;

import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;

/**
 * What the runs say of where the output crosses one threshold.
 *
 * @param responses the plausible ones, the best first
 * @param level the value at which they part the event from the rest
 * @param parts the outputs behind them
 */
record Boundary(List<Response> responses, double level, List<Part> parts) {
    /**
     * One output's share in it.
     *
     * @param fit the best
     * @param tied whether runs share the value at the threshold in a way that the fit cannot follow
     */
    record Part(Fits fits, Fit fit, Response response, boolean tied) {}

    Response best() {
        return responses.get(0);
    }

    /** For each point, the chance that a run, with its noise, lies on one side of the level, at a multiple of the deviation. */
    double[] chancesBeyond(int sign, double[][] at, GaussianProcess.Marginals seen, double caution) {
        double[] noises = best().noises(at);
        return Vectors.tabulate(
                at.length,
                i -> Normal.STANDARD.cumulativeProbability(
                        sign * (seen.means()[i] - level) / Math.hypot(caution * seen.deviations()[i], noises[i])));
    }
}
