package dev.longshot.sampling;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The mean history of the runs that end beyond a level (Hassanaly and Raman, 2019).
 *
 * @param level the level
 * @param runs how many observed runs the path rests on
 * @param path the mean at each time of the histories
 */
public record RareMeanPath(double level, int runs, double[] path) {
    private static final int FEWEST_RUNS = 5;
    private static final double SIGNIFICANT = 2;
    private static final double FAINTEST = 0.1;

    /**
     * The path of the runs that reach a level, of which there must be at least 5.
     *
     * @param level a value of the observable
     * @throws IllegalArgumentException if fewer runs reach it
     */
    public static RareMeanPath of(Histories histories, Event.Side side, double level) {
        double[] finals = histories.finals();
        int[] rare = IntStream.range(0, finals.length)
                .filter(run -> side.reaches(finals[run], level))
                .toArray();
        if (rare.length < FEWEST_RUNS) {
            throw new IllegalArgumentException("only " + rare.length + " of " + finals.length + " runs reached " + level
                    + ", and a rare mean path needs " + FEWEST_RUNS);
        }
        double[] path = Arrays.stream(histories.values())
                .mapToDouble(values ->
                        Arrays.stream(rare).mapToDouble(run -> values[run]).sum() / rare.length)
                .toArray();
        return new RareMeanPath(level, rare.length, path);
    }

    /**
     * C(t) = (rare mean − mean)/variance, which moves a normal population's mean onto the path.
     *
     * <p>C is 0 until the path has left the mean for good: by two standard errors, and by a tenth as many deviations as at
     * the horizon. Before that it would be the pilot's noise, magnified wherever the variance is near 0, or too weak to be
     * worth the particles that it prunes.
     *
     * @return C at each time of the histories, per unit of the observable
     */
    public double[] tilt(Histories histories) {
        double[] means = histories.means();
        double[] variances = histories.variances();
        double[] raw = Tilt.towards(path, histories);
        double[] tilt = new double[path.length];
        int last = path.length - 1;
        double direction = Math.signum(raw[last]);
        double deviations =
                Math.max(SIGNIFICANT / Math.sqrt(runs), FAINTEST * Math.abs(raw[last]) * Math.sqrt(variances[last]));
        for (int t = last;
                t >= 0 && raw[t] != 0 && direction * (path[t] - means[t]) > deviations * Math.sqrt(variances[t]);
                t--) {
            tilt[t] = raw[t];
        }
        return tilt;
    }

    /** The same, capped from the horizon backwards so that |C| never falls with time. */
    public double[] monotoneTilt(Histories histories) {
        double[] tilt = tilt(histories);
        for (int t = tilt.length - 2; t >= 0; t--) {
            tilt[t] = Math.abs(tilt[t]) > Math.abs(tilt[t + 1]) ? tilt[t + 1] : tilt[t];
        }
        return tilt;
    }
}
