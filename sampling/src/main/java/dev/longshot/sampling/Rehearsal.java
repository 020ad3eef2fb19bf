package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.internal.population.Parentage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Trial runs of a splitter, from which a score or a cloner can learn: the states that it meets, and what becomes of them.
 *
 * @param <S> the state
 */
public final class Rehearsal<S> {
    /** Replicates whose populations are in memory at once, in a survey. */
    private static final int GROUP = 8;

    private final Splitter<S> splitter;
    private final Solver<S> solver;
    private final AtomicLong steps = new AtomicLong();

    Rehearsal(Splitter<S> splitter) {
        this.splitter = splitter;
        solver = splitter.solver();
    }

    /** The particle-steps of all that it has been asked for, forecasts included. */
    public long steps() {
        return steps.get();
    }

    /** One replicate's pools, and what they cost. */
    private record Visit<S>(List<Pool<S>> pools, long steps) {}

    /** The population at each selection, over some replicates. */
    public List<Pool<S>> pools(int replicates, Seed seed) {
        return pools(replicates, seed, solver.arrays() ? solver.workers().ledger() : Ledger.NONE);
    }

    /**
     * Shows the pools of many replicates to a reader, a few replicates at a time. Only what the reader has made of them is kept
     * in checkpoints.
     *
     * @param reader takes each group's pools, and the number of its replicates
     */
    public void survey(
            int replicates,
            Seed seed,
            BiConsumer<List<Pool<S>>, Integer> reader,
            Consumer<Packet> save,
            Consumer<Packet> restore) {
        Checkpoints checkpoints = solver.workers().ledger().checkpoints(seed);
        int done = 0;
        Optional<Checkpoints.Saved> saved = checkpoints.latest();
        if (saved.isPresent()) {
            steps.set(saved.get().work());
            done = (int) saved.get().values().next()[0];
            restore.accept(saved.get().values());
        }
        while (done < replicates) {
            int count = Math.min(GROUP, replicates - done);
            reader.accept(pools(count, seed.child(done), Ledger.NONE), count);
            done += count;
            Packet packet = new Packet().add(done);
            checkpoints.offer(() -> {
                save.accept(packet);
                return new Checkpoints.Saved(steps(), packet);
            });
        }
        checkpoints.finish();
    }

    private List<Pool<S>> pools(int replicates, Seed seed, Ledger ledger) {
        Packing<Visit<S>> packing = new Packing<>(
                (packet, visit) -> packet.addAll(visit.pools(), (into, pool) -> pool.write(into, solver))
                        .add((double) visit.steps()),
                packet -> new Visit<>(packet.nextAll(from -> Pool.read(from, solver)), (long) packet.next()[0]),
                visit -> 0);
        List<Visit<S>> visits = solver.workers()
                .map(replicates, index -> ledger.once(seed.child(index), packing, () -> visit(seed.child(index))));
        visits.forEach(visit -> steps.addAndGet(visit.steps()));
        return IntStream.range(0, splitter.schedule().length)
                .mapToObj(selection -> Pool.join(visits.stream()
                        .map(visit -> visit.pools().get(selection))
                        .toList()))
                .toList();
    }

    private Visit<S> visit(Seed seed) {
        List<Pool<S>> pools = new ArrayList<>();
        Splitter.Run run =
                splitter.run(Optional.empty(), population -> pools.add(population.pool()), Checkpoints.NONE, seed);
        return new Visit<>(pools, run.steps());
    }

    /** The final observables of copies of states, which stand where a pool's did. They are perturbed as the splitter would, but never selected. */
    public double[] continuations(int step, List<S> states, Seed seed) {
        // Which states are asked for may depend on a fit, and so on the processor; their observables tell them apart.
        Seed key = seed.child(Arrays.hashCode(solver.simulator().observeAll(states)));
        Packing<double[][]> packing = new Packing<>(Packet::addRows, Packet::nextRows, rows -> 0);
        double[][] found = solver.workers().ledger().once(key, packing, () -> continued(step, states, seed));
        steps.addAndGet((long) found[1][0]);
        return found[0];
    }

    /** The observables, and then the steps that they took. */
    private double[][] continued(int step, List<S> states, Seed seed) {
        Simulator<S> simulator = solver.simulator();
        try (Population<S> population =
                new Population<>(solver, states.stream().map(simulator::copy).toList(), step, Optional.empty(), seed)) {
            Parentage one = Parentage.even(states.size(), 1);
            for (int next : Arrays.stream(splitter.schedule())
                    .filter(selection -> selection > step
                            || (selection == step && splitter.branching().tries() == 1))
                    .toArray()) {
                population.advanceTo(next);
                population.perturb(one, splitter.cloner(), true);
            }
            population.advanceTo(simulator.steps());
            return new double[][] {population.survivors().observables(), {(double) population.stepsTaken()}};
        }
    }
}
