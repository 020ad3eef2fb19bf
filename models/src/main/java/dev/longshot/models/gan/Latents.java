package dev.longshot.models.gan;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;

/** The generator's random input: uniform on [−1, 1] in every coordinate. */
final class Latents {
    private Latents() {}

    static double[][] draw(int count, int dimension, UniformRandomProvider random) {
        double[][] latents = new double[count][dimension];
        for (double[] latent : latents) {
            Arrays.setAll(latent, k -> 2 * random.nextDouble() - 1);
        }
        return latents;
    }
}
