package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * Trial runs of a splitter, from which a score or a cloner can learn: the states that it meets, and what becomes of them.
 *
 * @param <S> the state
 */
public final class Rehearsal<S> {
    private final Splitter<S> splitter;
    private final AtomicLong steps = new AtomicLong();

    Rehearsal(Splitter<S> splitter) {
        this.splitter = splitter;
    }

    /** The particle-steps of all that it has been asked for, forecasts included. */
    public long steps() {
        return steps.get();
    }

    /** The population at each selection, over some replicates. */
    public List<Pool<S>> pools(int replicates, Seed seed) {
        List<List<Pool<S>>> runs = splitter.solver().workers().map(replicates, index -> {
            List<Pool<S>> pools = new ArrayList<>();
            steps.addAndGet(
                    splitter.run(Optional.empty(), population -> pools.add(population.pool()), seed.child(index))
                            .steps());
            return pools;
        });
        return IntStream.range(0, splitter.schedule().length)
                .mapToObj(selection -> Pool.join(
                        runs.stream().map(pools -> pools.get(selection)).toList()))
                .toList();
    }

    /** The final observables of copies of states, which stand where a pool's did. They are perturbed as the splitter would, but never selected. */
    public double[] continuations(int step, List<S> states, Seed seed) {
        Simulator<S> simulator = splitter.solver().simulator();
        try (Population<S> population = new Population<>(
                splitter.solver(), states.stream().map(simulator::copy).toList(), step, Optional.empty(), seed)) {
            int[] one = new int[states.size()];
            Arrays.fill(one, 1);
            for (int next : Arrays.stream(splitter.schedule())
                    .filter(selection -> selection > step
                            || (selection == step && splitter.branching().tries() == 1))
                    .toArray()) {
                population.advanceTo(next);
                population.perturb(one, splitter.cloner(), true);
            }
            population.advanceTo(simulator.steps());
            steps.addAndGet(population.stepsTaken());
            return population.survivors().observables();
        }
    }
}
