package dev.longshot.sampling.internal.paths;

import java.util.List;
import java.util.Optional;

/**
 * Which paths the user wants kept. What is left out is chosen by {@link Keeping}.
 *
 * @param paths the most; 0 for none
 * @param every the steps between two kept states
 */
public record Keep(Optional<Integer> paths, Optional<Integer> every) {
    public static final Keep USUAL = new Keep(Optional.empty(), Optional.empty());
    public static final int MOST_PATHS = 100_000;

    public boolean given() {
        return !equals(USUAL);
    }

    /** Its values for a hash. */
    public List<Object> identity() {
        return List.of("keep", paths.orElse(-1), every.orElse(-1));
    }
}
