package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.internal.math.Numbers;
import java.util.Locale;

/** Refuses at once what could only end by exhausting the heap. */
public final class Memory {
    public static final String MEND = "give Java more with LONGSHOT_JAVA_OPTS=-Xmx…";

    /** The values in one replicate's population. */
    private static final double MAX_POPULATION = 1e10;

    /** What a particle takes beside its state, in values. */
    private static final int BOOKKEEPING = 40;

    private Memory() {}

    /**
     * For one replicate of a splitter.
     *
     * @param particles the most that a replicate has at once
     */
    public static void requirePopulation(Setting key, double particles, int dimension) {
        if (particles * dimension > MAX_POPULATION) {
            throw key.error("particles x growth x tries x dimension is " + Numbers.brief(particles * dimension)
                    + ", and the limit is 1e10; use fewer particles, and more replicates");
        }
        require(key, particles * (dimension + BOOKKEEPING));
    }

    public static void require(Setting key, double doubles) {
        double gigabytes = doubles * Double.BYTES / 1e9;
        double available = Runtime.getRuntime().maxMemory() / 1e9;
        if (gigabytes > available) {
            String sizes =
                    String.format(Locale.ROOT, "%.1f GB of memory, and Java may use %.1f GB", gigabytes, available);
            throw key.error("this needs " + sizes + "; lower it, or " + MEND);
        }
    }
}
