package dev.longshot.models.gan;

/**
 * The generator's depth and width.
 *
 * @param blocks residual blocks; the paper has 16
 * @param filters channels in each; the paper has 32
 * @param latentChannels latent values per coarse position; the paper has 1
 * @param batchNorm whether the blocks normalise, as the paper's do
 */
public record GeneratorSize(int blocks, int filters, int latentChannels, boolean batchNorm) {
    /**
     * Checks the ranges.
     *
     * @throws IllegalArgumentException if a count is below 1
     */
    public GeneratorSize {
        if (blocks < 1 || filters < 1 || latentChannels < 1) {
            throw new IllegalArgumentException("blocks, filters and latent channels must each be at least 1");
        }
    }
}
