package dev.longshot.sampling.internal.paths;

import dev.longshot.dynamics.ArraySimulator;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How much is kept of one system's paths. It depends on neither the machine nor the store, since it decides where runs are stopped.
 *
 * @param opaque whether the states are restart files
 * @param rounds the steps at which a state exists, from 0; empty if that is at every step
 * @param sign 1 for the upper tail, and −1 for the lower
 * @param heights the thresholds, times that sign
 */
public record Keeping(Keep keep, ArraySimulator simulator, boolean opaque, int[] rounds, int sign, double[] heights) {
    /** A state of this many values goes to the disk at once, in single precision. */
    public static final int LARGE = 512;

    public static final int MOST_TIMES = 10_000;

    private static final int USUAL_PATHS = 1_000;
    private static final int FEWEST_PATHS = 10;
    private static final double USUAL_BYTES = 1e9;

    /** The values that are held in memory for the runs that are followed; a point's bookkeeping counts as the second number. */
    private static final double HELD_VALUES = 1 << 25;

    private static final int BOOKKEEPING = 16;

    /** Where states go to the disk: the runs that are followed, and the bytes that they may take until they are thinned. */
    private static final int SPILLED_RUNS = 5_000;

    private static final double SPILLED_BYTES = 8e9;

    /** The share of the runs that may be made again for their paths, unless those were asked for; and if they were. */
    private static final double REPLAYED = 0.04;

    private static final double REPLAYED_ON_REQUEST = 0.2;

    /** Whether its states are kept outside the heap. */
    public boolean spills() {
        return opaque || simulator.dimension() >= LARGE;
    }

    /** The bytes of a state that is an array. */
    public double stateBytes() {
        return (double) simulator.dimension() * (spills() ? Float.BYTES : Double.BYTES);
    }

    /** The most paths, if a state has this many bytes. */
    public int paths(double stateBytes) {
        return keep.paths()
                .orElse((int) Math.max(FEWEST_PATHS, Math.min(USUAL_PATHS, USUAL_BYTES / times() / stateBytes)));
    }

    /** The most times of a path that goes to the horizon. */
    public int times() {
        return keep.every()
                .map(every -> (simulator.steps() - 1) / every + 2)
                .orElse(Math.min(simulator.steps() + 1, usualTimes()));
    }

    private int usualTimes() {
        return opaque ? 21 : simulator.dimension() <= 8 ? 65 : simulator.dimension() <= 50_000 ? 21 : 6;
    }

    /** The most runs whose paths are held at once. */
    public int followed() {
        double usual = spills()
                ? Math.min(SPILLED_RUNS, SPILLED_BYTES / times() / stateBytes())
                : HELD_VALUES / times() / (simulator.dimension() + BOOKKEEPING);
        return (int) Math.max(Math.max(1, usual), keep.paths().orElse(0) * 2.0);
    }

    /** The runs that may be made again beside this many, each at a cost in trajectories. */
    public int replays(double runs, double each) {
        return (int) Math.min(paths(stateBytes()), (keep.given() ? REPLAYED_ON_REQUEST : REPLAYED) * runs / each);
    }

    /** Evenly spaced steps, from 0 to the horizon. */
    public int[] even() {
        if (rounds.length > 0 && keep.every().isEmpty()) {
            return among(rounds);
        }
        int steps = simulator.steps();
        int every = keep.every().orElse((steps - 1) / (usualTimes() - 1) + 1);
        return IntStream.rangeClosed(0, (steps - 1) / every + 1)
                .map(k -> (int) Math.min(steps, (long) k * every))
                .toArray();
    }

    /** Some of the steps at which a method stops in any case, with 0 and the horizon; unless others were asked for. */
    public int[] among(int[] stops) {
        int[] all = IntStream.concat(IntStream.of(0, simulator.steps()), Arrays.stream(stops))
                .distinct()
                .sorted()
                .toArray();
        int count = Math.min(all.length, usualTimes());
        return keep.every().isPresent()
                ? even()
                : IntStream.range(0, count)
                        .map(k -> all[(int) ((long) k * (all.length - 1) / (count - 1))])
                        .toArray();
    }

    /** For runs that may end at any time up to a step, whose lengths may differ by any factor. */
    public int[] growing(double end) {
        if (rounds.length > 0) {
            return even();
        }
        int fineness = Math.max(1, usualTimes() / 6);
        return IntStream.iterate(
                        0, step -> step <= end, step -> step + keep.every().orElse(Math.max(1, step / fineness)))
                .limit(MOST_TIMES)
                .toArray();
    }
}
