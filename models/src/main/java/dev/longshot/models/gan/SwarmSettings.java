package dev.longshot.models.gan;

/**
 * The effort of the search for each parent's clones: size × iterations evaluations of the generator.
 *
 * @param size latent vectors in a swarm; a parent that needs more clones gets a swarm of that many
 * @param iterations how often each is evaluated
 */
public record SwarmSettings(int size, int iterations) {
    /** No search: each clone comes from one random latent vector. This is the paper's ablation. */
    public static final SwarmSettings OFF = new SwarmSettings(1, 1);

    /**
     * Checks the ranges.
     *
     * @throws IllegalArgumentException if the size or the iterations are below 1
     */
    public SwarmSettings {
        if (size < 1 || iterations < 1) {
            throw new IllegalArgumentException("a swarm's size and iterations must be at least 1");
        }
    }
}
