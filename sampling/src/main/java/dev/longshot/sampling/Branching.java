package dev.longshot.sampling;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * How many particles a splitter has, beyond those that it starts with.
 *
 * @param growth the population after the last selection over the initial one
 * @param tries 1 to select and then perturb; more to perturb that many copies of every particle, and select among those
 */
record Branching(double growth, int tries) {
    static final Branching NONE = new Branching(1, 1);

    Branching {
        if (!(growth >= 1 && growth <= 1_000) || tries < 1 || tries > 1_000) {
            throw new IllegalArgumentException(
                    "the growth and the tries must each be from 1 to 1000, not " + growth + " and " + tries);
        }
    }

    /** The population after some of the selections. */
    int size(int particles, int done, int selections) {
        return done == 0 ? particles : (int) Math.round(particles * StrictMath.pow(growth, (double) done / selections));
    }

    /** Offspring that add up to any size, from a resampler, which makes as many as there are weights. */
    static int[] offspring(Resampler resampler, double[] relative, int size, UniformRandomProvider random) {
        int count = relative.length;
        if (size == count) {
            return resampler.offspring(relative, random);
        }
        if (size > count) {
            double[] padded = Arrays.copyOf(relative, size);
            Arrays.setAll(padded, i -> padded[i] * ((double) size / count));
            return Arrays.copyOf(resampler.offspring(padded, random), count);
        }
        int[] offspring = resampler.offspring(relative, random);
        long reached = random.nextInt(count);
        for (int i = 0; i < count; i++) {
            long before = reached / count;
            reached += (long) offspring[i] * size;
            offspring[i] = (int) (reached / count - before);
        }
        return offspring;
    }
}
