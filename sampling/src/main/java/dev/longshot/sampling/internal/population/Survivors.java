package dev.longshot.sampling.internal.population;

import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Moments;
import java.util.Arrays;

/**
 * A replicate's particles at the horizon, as a weighted sample of the unselected system.
 *
 * @param logWeights the logarithm of the probability that each stands for
 * @param founders the initial particle that each descends from, in increasing order
 */
public record Survivors(double[] observables, double[] logWeights, int[] founders) {
    /** The weights of the particles that reach a threshold, and 0 for the rest. The sign is 1 for an upper tail, and −1 for a lower one. */
    public LogWeights beyond(int sign, double threshold) {
        double[] logs = new double[observables.length];
        for (int i = 0; i < logs.length; i++) {
            logs[i] = sign * observables[i] >= sign * threshold ? logWeights[i] : Double.NEGATIVE_INFINITY;
        }
        return new LogWeights(logs);
    }

    /** The weights times exp(c·Q). */
    public LogWeights tilted(double c) {
        double[] logs = new double[observables.length];
        Arrays.setAll(logs, i -> logWeights[i] + c * observables[i]);
        return new LogWeights(logs);
    }

    /** How many founders carry these weights, in effect. Relatives count once, since their fates are tied. */
    public double effectiveFounders(LogWeights weights) {
        double[] relative = weights.relative();
        double[] families = new double[founders.length == 0 ? 0 : founders[founders.length - 1] + 1];
        for (int i = 0; i < founders.length; i++) {
            families[founders[i]] += relative[i];
        }
        return Moments.effectiveCount(families);
    }
}
