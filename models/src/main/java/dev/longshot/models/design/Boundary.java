package dev.longshot.models.design;

import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.math.Normal;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * What the runs say of where the output crosses one threshold.
 *
 * @param fits the plausible ones, the best first
 * @param level the standardised value at which their smooth functions part the event from the rest
 * @param tied whether runs share the value at the threshold in a way that the fits cannot follow
 */
record Boundary(List<Fit> fits, double level, boolean tied) {
    Fit best() {
        return fits.get(0);
    }

    GaussianProcess process() {
        return best().process();
    }

    /** By index, the chance that a run, with its noise, lies on one side of the level, at a multiple of the deviation. */
    IntToDoubleFunction chanceBeyond(int sign, GaussianProcess.Marginals seen, double caution) {
        double noise = Math.sqrt(process().covariance().noise());
        return i -> Normal.STANDARD.cumulativeProbability(
                sign * (seen.means()[i] - level) / Math.hypot(caution * seen.deviations()[i], noise));
    }
}
