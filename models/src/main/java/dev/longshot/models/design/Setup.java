package dev.longshot.models.design;

import dev.longshot.models.internal.math.Indices;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.lang3.ArrayUtils;

/**
 * What a design's runs are like.
 *
 * @param limits present if a run has several outputs
 * @param costs of each fidelity, as a multiple of the first, which is the target; NaN for one that is never chosen. None if there is only one
 * @param scattered whether the runs' scatter is part of the outcome
 * @param candidates the only points that may be run; none if any may
 */
record Setup(Optional<Limits> limits, double[] costs, boolean scattered, double[][] candidates) {
    static final Setup PLAIN = new Setup(Optional.empty(), new double[0], false, new double[0][]);

    int outputs() {
        return limits.map(own -> own.list().size()).orElse(1);
    }

    int fidelities() {
        return Math.max(1, costs.length);
    }

    /** The cheaper fidelities that a design may choose. */
    int[] choices() {
        return Indices.where(costs.length, fidelity -> fidelity > 0 && costs[fidelity] > 0);
    }

    double cost(int fidelity) {
        return fidelity == 0 ? 1 : costs[fidelity];
    }

    int fidelity(double[] point) {
        if (costs.length == 0) {
            return 0;
        }
        double last = point[point.length - 1];
        if (last != (int) last || last < 0 || last >= costs.length) {
            throw new IllegalArgumentException(
                    "a point must end with its fidelity, from 0 to " + (costs.length - 1) + ", and not " + last);
        }
        return (int) last;
    }

    /** A point without its fidelity. */
    double[] place(double[] point) {
        return costs.length == 0 ? point : Arrays.copyOf(point, point.length - 1);
    }

    double[] point(double[] place, int fidelity) {
        return costs.length == 0 ? place : ArrayUtils.add(place, fidelity);
    }

    /** The number that the event is about: NaN while it is to come, and infinite if the run failed. */
    double output(double[] values, boolean failuresCount) {
        if (values.length != outputs() && values.length != 2 * outputs()) {
            throw new IllegalArgumentException("a run needs " + outputs()
                    + " outputs, with or without their errors, but has " + values.length + " values");
        }
        if (limits.isEmpty()) {
            return values[0];
        }
        double excess = limits.get().excess(values);
        boolean failed = Arrays.stream(values).limit(outputs()).anyMatch(Double::isInfinite);
        return failed && (Double.isNaN(excess) || (failuresCount && excess < 0)) ? Double.POSITIVE_INFINITY : excess;
    }
}
