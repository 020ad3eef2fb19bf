package dev.longshot.sampling;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;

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
        double[][] recent = new double[pools.get(0).recent().length][];
        Arrays.setAll(recent, lag -> Vectors.joined(pools, pool -> pool.recent()[lag]));
        double[] weights = Vectors.map(Vectors.joined(pools, Pool::weights), weight -> weight / pools.size());
        List<S> states = pools.stream().flatMap(pool -> pool.states().stream()).toList();
        return new Pool<>(pools.get(0).step(), states, recent, weights);
    }

    /** This layout is a file format. */
    void write(Packet packet, Solver<S> solver) {
        packet.add(step)
                .addAll(solver.saved(states), Packet::add)
                .addRows(recent)
                .add(weights);
    }

    static <S> Pool<S> read(Packet packet, Solver<S> solver) {
        int step = (int) packet.next()[0];
        return new Pool<>(step, solver.restored(packet.nextAll(Packet::next)), packet.nextRows(), packet.next());
    }
}
