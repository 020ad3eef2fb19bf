package dev.longshot.models.gan;

/**
 * How to train a GAN.
 *
 * @param generator the generator's size
 * @param discriminatorFilters channels in the discriminator's first layers; the paper has 8
 * @param steps batches to train on, the extra ones of balancing included
 * @param conditions values of Q per batch
 * @param draws latent draws per value
 * @param shards equal parts of a batch, which train on separate threads; it must divide the conditions
 * @param learningRate Adam's rate at the start; it falls to a twentieth along a cosine
 * @param weights the weights of the generator's losses
 */
public record GanSettings(
        GeneratorSize generator,
        int discriminatorFilters,
        int steps,
        int conditions,
        int draws,
        int shards,
        double learningRate,
        Losses weights) {
    /**
     * Checks the ranges.
     *
     * @throws IllegalArgumentException if a count is below 1, the draws are below 2, the learning rate is not
     *     positive, or the shards do not divide the conditions
     */
    public GanSettings {
        if (discriminatorFilters < 1 || steps < 1 || conditions < 1 || draws < 2 || !(learningRate > 0)) {
            throw new IllegalArgumentException(
                    "filters, steps, conditions and the learning rate must be positive, and draws at least 2");
        }
        if (shards < 1 || conditions % shards != 0) {
            throw new IllegalArgumentException(
                    conditions + " conditions cannot be cut into " + shards + " equal shards");
        }
    }
}
