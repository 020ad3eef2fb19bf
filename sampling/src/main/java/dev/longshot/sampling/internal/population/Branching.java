package dev.longshot.sampling.internal.population;

/**
 * How many particles a splitter has, beyond those that it starts with.
 *
 * @param growth the population after the last selection over the initial one
 * @param tries 1 to select and then perturb; more to perturb that many copies of every particle, and select among those
 * @param sudden whether all the growth comes at the first selection
 */
public record Branching(double growth, int tries, boolean sudden) {
    public static final Branching NONE = new Branching(1, 1, false);

    public Branching {
        if (!(growth >= 1 && growth <= 1_000) || tries < 1 || tries > 1_000) {
            throw new IllegalArgumentException(
                    "the growth and the tries must each be from 1 to 1000, not " + growth + " and " + tries);
        }
    }

    /** The population after some of the selections. */
    public int size(int particles, int done, int selections) {
        return done == 0
                ? particles
                : (int) Math.round(particles * StrictMath.pow(growth, sudden ? 1 : (double) done / selections));
    }
}
