package dev.longshot.sampling;

import java.util.List;

/**
 * What happened at one selection of one replicate.
 *
 * @param time the model time
 * @param pruned the share of the particles that left no offspring
 * @param effectiveShare the effective sample size of the weights, as a share of the particles
 * @param clones the perturbed offspring
 */
public record Selection(double time, double pruned, double effectiveShare, List<Clones> clones) {
    public Selection {
        clones = List.copyOf(clones);
    }
}
