package dev.longshot.sampling;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The particles that stood at one selection, before it.
 *
 * @param step when
 * @param states copies, which their user releases
 * @param recent the observable of each now, and then of its ancestors at the selections before
 * @param weights the probability that each stands for
 * @param <S> the state
 */
public record Pool<S>(int step, List<S> states, double[][] recent, double[] weights) {
    /** Several replicates' pools of one selection, as one. */
    static <S> Pool<S> join(List<Pool<S>> pools) {
        return new Pool<>(
                pools.get(0).step(),
                pools.stream().flatMap(pool -> pool.states().stream()).toList(),
                IntStream.range(0, pools.get(0).recent().length)
                        .mapToObj(lag -> pools.stream()
                                .flatMapToDouble(pool -> Arrays.stream(pool.recent()[lag]))
                                .toArray())
                        .toArray(double[][]::new),
                pools.stream()
                        .flatMapToDouble(pool -> Arrays.stream(pool.weights()))
                        .map(weight -> weight / pools.size())
                        .toArray());
    }
}
