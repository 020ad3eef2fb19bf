package dev.longshot.pipeline.internal.jobs;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.support.Hashes;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * One call of the user's program. It is named by all that decides its result, so one that has finished is known again in any later run.
 *
 * @param name a whole number that a double holds exactly
 * @param parent the job whose restart file it reads; null at the start
 * @param size that of its perturbation
 */
record Job(long name, @Nullable Job parent, int from, int to, Seed seed, double size) {
    private static final int NAME_DIGITS = 13;

    /** @param program stands for the program and its files */
    static Job of(String program, @Nullable Job parent, int from, int to, Seed seed, double size) {
        String hash = Hashes.ofValues(program, parent == null ? -1 : parent.name, from, to, seed.value(), size);
        return new Job(HexFormat.fromHexDigitsToLong(hash, 0, NAME_DIGITS), parent, from, to, seed, size);
    }

    String label() {
        return Long.toHexString(name);
    }
}
