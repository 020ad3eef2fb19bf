package dev.longshot.models.design;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.function.BiFunction;

/**
 * Places for the next run, and what it is to teach.
 *
 * @param ranked scaled, the best first
 * @param gains for some places and a fidelity, the worth of a run at each
 */
record Places(List<double[]> ranked, BiFunction<double[][], Integer, double[]> gains) {
    /** Where only the order counts, and no fidelity but the target. */
    static Places of(List<double[]> ranked) {
        return new Places(
                ranked, (places, fidelity) -> Vectors.tabulate(places.length, i -> i + fidelity == 0 ? 1 : 0));
    }
}
