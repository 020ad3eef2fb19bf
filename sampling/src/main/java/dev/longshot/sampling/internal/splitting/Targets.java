package dev.longshot.sampling.internal.splitting;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** Where to aim weights, for an event and a pilot. Distances are in deviations of Q at the horizon, into the tail. */
public final class Targets {
    /** Thresholds within this span share a rung. */
    private static final double SPAN = 1.5;

    static final int MAX_RUNGS = 6;
    /** Further out than any budget reaches; a stronger tilt would only leave one ancestor. */
    private static final double FURTHEST = 12;
    /** Clones of a deterministic system stay together for a while, so pruning costs more and a gentler aim does better. */
    private static final double DETERMINISTIC_AIM = 0.85;

    private final Event event;
    private final double mean;
    private final double deviation;

    public Targets(Event event, Histories pilot) {
        this.event = event;
        int last = pilot.times().length - 1;
        mean = pilot.means()[last];
        deviation = Math.sqrt(pilot.variances()[last]);
    }

    /** How far out the rarest threshold lies. */
    public double deepest() {
        return depths().max().orElseThrow();
    }

    /** The tilt that would centre a normal population on the one target for all the thresholds. */
    public double strength(boolean stochastic) {
        return deviation > 0 ? (choose(stochastic, false).get(0) - mean) / (deviation * deviation) : 0;
    }

    /** One target for each group of neighbouring thresholds, the gentlest first; or one for them all. */
    List<Double> choose(boolean stochastic, boolean mayClimb) {
        double[] depths = depths().sorted().toArray();
        double span = mayClimb ? Math.max(SPAN, (deepest() - depths[0]) / MAX_RUNGS) : Double.POSITIVE_INFINITY;
        return Arrays.stream(aims(depths, span, stochastic))
                .mapToObj(depth -> Numbers.rounded(mean + event.side().sign() * depth * deviation, 6))
                .distinct()
                .toList();
    }

    /** The depth to aim at for each group of these increasing depths that lie within a span. */
    public static double[] aims(double[] depths, double span, boolean stochastic) {
        DoubleStream.Builder aims = DoubleStream.builder();
        for (int first = 0, i = 0; i < depths.length; i++) {
            if (i + 1 == depths.length || depths[i + 1] - depths[first] > span) {
                aims.add((stochastic ? 1 : DETERMINISTIC_AIM) * (depths[first] + depths[i]) / 2);
                first = i + 1;
            }
        }
        return aims.build().toArray();
    }

    private DoubleStream depths() {
        return event.thresholds().stream()
                .mapToDouble(threshold -> deviation > 0 ? event.side().sign() * (threshold - mean) / deviation : 0)
                .map(depth -> Math.max(0, Math.min(FURTHEST, depth)));
    }
}
