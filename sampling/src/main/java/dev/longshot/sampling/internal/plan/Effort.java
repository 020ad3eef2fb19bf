package dev.longshot.sampling.internal.plan;

import java.util.Optional;

/**
 * How much a method that sizes itself may do.
 *
 * @param particles those of a replicate, or none to have them chosen
 * @param replicates none to have them take what the set-up leaves of the budget
 * @param trajectories the budget; where the replicates are given, only the measure of the set-up
 */
public record Effort(Optional<Integer> particles, Optional<Integer> replicates, long trajectories, Setting key) {
    /** A budget alone. */
    public static Effort of(long trajectories, Setting key) {
        return new Effort(Optional.empty(), Optional.empty(), trajectories, key);
    }

    /** The same for a method whose replicates have a size that is known beforehand. */
    public Budget budget() {
        int size = particles.orElse(Budget.usualParticles(trajectories));
        return new Budget(size, replicates, replicates.isPresent() ? 0 : trajectories, key);
    }

    /** The replicates that were asked for, or else those that fit into so many trajectories. */
    public int count(double left, double each) {
        return replicates.orElseGet(() -> Budget.fitting(left, each));
    }
}
