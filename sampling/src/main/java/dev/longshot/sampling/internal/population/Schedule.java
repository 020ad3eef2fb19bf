package dev.longshot.sampling.internal.population;

import java.util.List;
import java.util.stream.IntStream;

/**
 * When a splitter selects.
 *
 * @param selections how many times
 * @param window the steps of the first and the last; empty to spread them over the whole run
 */
public record Schedule(int selections, List<Integer> window) {
    /** The steps at which to select. There is none at the horizon, where it could only add noise. */
    public int[] steps(int horizon) {
        int room = window.isEmpty() ? horizon : window.get(1) - window.get(0) + 2;
        if (selections >= room) {
            throw new IllegalArgumentException(selections + " selections do not fit between " + room + " steps");
        }
        return IntStream.rangeClosed(1, selections)
                .map(k -> window.isEmpty()
                        ? (int) Math.round((double) k * horizon / (selections + 1))
                        : window.get(0)
                                + (int) Math.round(
                                        (k - 1.0) * (window.get(1) - window.get(0)) / Math.max(1, selections - 1)))
                .toArray();
    }
}
