package dev.longshot.models.design;

import dev.longshot.models.internal.gp.Fit;
import dev.longshot.sampling.Event;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Tells where runs at different places gave the very same output, as they do when it is clipped, or counted in steps. */
final class Plateaus {
    /** A plateau that is no threshold must have this many runs away from the bounds, where a symmetry could explain them. */
    private static final int TIES = 3;

    /** Ties are no steps if the other runs predict each run within this share of a step. */
    private static final double SMOOTH = 0.15;

    private final double[][] points;
    private final double[] outputs;
    private final NavigableMap<Double, Integer> counts = new TreeMap<>();

    /** @param points scaled */
    Plateaus(double[][] points, double[] outputs) {
        this.points = points;
        this.outputs = outputs;
        Arrays.stream(outputs).forEach(output -> counts.merge(output + 0.0, 1, Integer::sum));
    }

    /** The output's cap, for the sign 1, or its floor, for −1. It is infinite if the runs show none. */
    double limit(int sign, List<Double> thresholds) {
        NavigableMap<Double, Integer> inwards = sign > 0 ? counts.descendingMap() : counts;
        double extreme = inwards.firstKey();
        long inside = IntStream.range(0, outputs.length)
                .filter(i ->
                        outputs[i] == extreme && Arrays.stream(points[i]).allMatch(value -> Math.abs(value) < 1 - 1e-5))
                .count();
        boolean flat = inside >= TIES || thresholds.stream().anyMatch(threshold -> threshold == extreme);
        // Steps have no smooth function that leads up to the last of them.
        boolean approached = inwards.values().stream()
                        .skip(1)
                        .limit(TIES)
                        .filter(count -> count == 1)
                        .count()
                >= TIES - 1;
        return flat && approached ? extreme : sign * Double.POSITIVE_INFINITY;
    }

    /**
     * Where a smooth function should be cut, if the outputs about a threshold come in steps: halfway between the two steps.
     *
     * @param countable whether any output has a probability of its own
     * @param fit one of these runs
     */
    OptionalDouble betweenSteps(Event.Side side, double threshold, boolean countable, Fit fit) {
        boolean upper = side == Event.Side.UPPER;
        Map.Entry<Double, Integer> in =
                upper ? counts.ceilingEntry(threshold + 0.0) : counts.floorEntry(threshold + 0.0);
        Map.Entry<Double, Integer> out =
                upper ? counts.lowerEntry(threshold + 0.0) : counts.higherEntry(threshold + 0.0);
        if (in == null || out == null) {
            return OptionalDouble.empty();
        }
        // Runs that close in on a threshold may hit it by chance, once their inputs are rounded.
        boolean stepped = in.getKey() == threshold
                ? countable || in.getValue() > (out.getValue() > 1 ? 1 : TIES)
                : !countable && in.getValue() > 1 && out.getValue() > 1;
        return stepped && (countable || !smooth(fit, in.getKey(), out.getKey()))
                ? OptionalDouble.of((in.getKey() + out.getKey()) / 2)
                : OptionalDouble.empty();
    }

    /** On a regular plan, a smooth function has ties too. */
    private static boolean smooth(Fit fit, double in, double out) {
        double[] outputs = fit.outputs();
        double[] means = fit.leftOut().means();
        double gap = Math.abs(in - out);
        return IntStream.range(0, outputs.length)
                .allMatch(i -> Math.abs(outputs[i] - fit.output(means[i])) < SMOOTH * gap);
    }
}
