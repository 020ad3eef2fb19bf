package dev.longshot.datasets;

import java.util.Arrays;

/**
 * States to learn from, and others to test on.
 *
 * @param training the states to learn from
 * @param heldOut states that share no trajectory with those
 */
public record Snapshots(double[][] training, double[][] heldOut) {
    private static final int FEWEST = 50;

    /**
     * Checks the counts.
     *
     * @throws IllegalArgumentException if there are fewer than 50 states to learn from, or fewer than 2 to test on
     */
    public Snapshots {
        if (training.length < FEWEST || heldOut.length < 2) {
            throw new IllegalArgumentException("there are " + training.length + " states to learn from and "
                    + heldOut.length + " to test on, and at least " + FEWEST + " and 2 are needed");
        }
    }

    /**
     * Holds out the last trajectories, whole: neighbours in time are alike, so a split by state would flatter a model.
     *
     * @param trajectories states by trajectory, then time, then position
     * @param share the share of the trajectories to hold out, between 0 and 1; their number is rounded up
     * @throws IllegalArgumentException if that leaves fewer than 50 states to learn from, or fewer than 2 to test on
     */
    public static Snapshots holdingOut(double[][][] trajectories, double share) {
        int kept = trajectories.length - (int) Math.ceil(share * trajectories.length);
        return new Snapshots(
                Arrays.stream(trajectories, 0, kept).flatMap(Arrays::stream).toArray(double[][]::new),
                Arrays.stream(trajectories, kept, trajectories.length)
                        .flatMap(Arrays::stream)
                        .toArray(double[][]::new));
    }

    /** The length of a state. */
    public int dimension() {
        return training[0].length;
    }
}
