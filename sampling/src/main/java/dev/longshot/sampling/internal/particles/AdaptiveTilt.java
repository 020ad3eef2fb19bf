package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;

/**
 * The importance for an outcome at the horizon: a mixture of exponential tilts exp(c × forecast). At each selection c is found anew, so
 * that the tilted population, with a normal law for what is still to come, would end at its aim. A tail that is heavier than a normal one
 * therefore gets a gentler tilt as soon as it shows. Weaker tilts keep some plain runs alive, and measure the levels on the way.
 *
 * @param errors by point, the variance of what is still to come
 * @param aims one for each threshold that is rare
 * @param top the height beyond which nothing more is gained
 * @param far whether the aim lies beyond any normal tail, so that the weaker tilts matter more
 */
record AdaptiveTilt(Forecast forecast, double[] errors, double[] aims, double top, boolean far) implements Importance {
    /** The fractions of the strongest tilt that are mixed in. */
    private static final double[] WEAKER = {0, 0.33, 0.66};

    /** The tilt is at most this many times a normal law's. Where the aim is out of reach, a stronger tilt would only leave fewer families. */
    private static final double STRONGEST = 3;

    /** Nor does it favour the aim over the mean by more than this, in the logarithm: a normal tail of 1e-11 would. */
    private static final double STEEPEST = 45;

    @Override
    public Logs of(Cohort particles) {
        Grid grid = forecast.grid();
        int point = grid.point(particles.get(0).run.at);
        ToDoubleBiFunction<Glimpse, double[]> outcome = forecast.of(point, grid.cells());
        double[] forecasts = particles.values(particle -> {
            Glimpse glimpse = particle.glimpse(forecast.rules(), point);
            return Math.min(top + Math.sqrt(errors[point]), outcome.applyAsDouble(glimpse, glimpse.predictors(grid)));
        });
        double[] weights = particles.logWeights();
        double centre = Moments.mean(forecast.ofPlain(0, grid.cells()));
        double[] tilts = Arrays.stream(aims)
                .map(aim -> tilt(
                        particles,
                        forecasts,
                        errors[point],
                        aim,
                        Math.min(STRONGEST * (aim - centre) / errors[0], STEEPEST / (aim - centre))))
                .toArray();
        // A chaotic system's forecast that is lost is not nearly right but unrelated, so an event in an emulator's
        // sight may come from any run.
        boolean inSight = forecast.plain().emulated() > 0
                && !forecast.rules().mean()
                && point + forecast.plain().emulated() >= grid.cells();
        double weak = far || inSight ? 0.15 : 0.03;
        double[] sums = new double[forecasts.length];
        for (double tilt : tilts) {
            Vectors.add(sums, (1 - WEAKER.length * weak) / tilts.length, tilted(particles, forecasts, tilt));
        }
        for (double fraction : WEAKER) {
            Vectors.add(sums, weak, tilted(particles, forecasts, fraction * Moments.max(tilts)));
        }
        return new Logs(particles.tabulate(i -> StrictMath.log(sums[i]) - weights[i]));
    }

    /** Each particle's share of the tilted law, over their mean. */
    private static double[] tilted(Cohort particles, double[] forecasts, double tilt) {
        return particles.relative(Vectors.less(particles.logWeights(), -tilt, forecasts));
    }

    /** By bisection, since the tilted mean grows with the tilt. */
    private static double tilt(Cohort particles, double[] forecasts, double error, double aim, double strongest) {
        double low = 0;
        double high = Math.max(0, strongest);
        for (int halving = 0; halving < 12; halving++) {
            double tilt = (low + high) / 2;
            if (Vectors.dot(tilted(particles, forecasts, tilt), forecasts) / forecasts.length + tilt * error < aim) {
                low = tilt;
            } else {
                high = tilt;
            }
        }
        return low;
    }
}
