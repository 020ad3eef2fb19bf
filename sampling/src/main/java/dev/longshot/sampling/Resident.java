package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.SimdBatch;
import dev.longshot.sampling.internal.math.Parts;
import dev.longshot.sampling.internal.population.Parentage;
import java.util.AbstractList;
import java.util.List;
import java.util.Optional;
import java.util.RandomAccess;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A population of constant size whose states stay in a {@link SimdBatch}. A state is taken out only when a score, a cloner or a checkpoint asks for
 * it, and goes back before the next step. A selection moves no survivor: a copy takes the slot of a pruned particle.
 */
final class Resident<S> extends AbstractList<S> implements RandomAccess {
    /** The slots of one task. */
    private static final int RANGE = 16 * SimdBatch.ALIGNMENT;

    private final Solver<S> solver;
    private final SimdBatch simd;

    /** By slot, the states that are out. */
    private final double[] @Nullable [] out;

    private final double[] observed;
    private int[] slots;
    private int[] nextSlots;

    private Resident(Solver<S> solver, SimdBatch simd, int size) {
        this.solver = solver;
        this.simd = simd;
        out = new double[size][];
        observed = new double[size + SimdBatch.ALIGNMENT];
        slots = IntStream.range(0, size).toArray();
        nextSlots = new int[size];
    }

    /** The same states in a SIMD batch, if their simulator keeps one. */
    static <S> List<S> of(Solver<S> solver, List<S> states) {
        Optional<Resident<S>> resident = empty(solver, states.size());
        resident.ifPresent(room -> room.admit(0, states));
        return resident.isPresent() ? resident.get() : states;
    }

    /** As {@link Solver#start}. Each batch is written to its slots at once, so that the collector never has to move it. */
    static <S> List<S> started(Solver<S> solver, int count, Seed seed) {
        Optional<Resident<S>> resident = empty(solver, count);
        resident.ifPresent(room -> solver.workers()
                .forEach(
                        solver.batches(count),
                        batch ->
                                room.admit(batch * solver.simulator().batch(), solver.startBatch(batch, count, seed))));
        return resident.isPresent() ? resident.get() : solver.start(count, seed);
    }

    private static <S> Optional<Resident<S>> empty(Solver<S> solver, int size) {
        return solver.simulator() instanceof SimdBatch.Keeper keeper && size > 0
                ? keeper.simd(size).map(simd -> new Resident<>(solver, simd, size))
                : Optional.empty();
    }

    private void admit(int first, List<S> states) {
        int slot = first;
        for (double[] state : solver.saved(states)) {
            simd.write(slot++, state);
        }
    }

    @Override
    public int size() {
        return slots.length;
    }

    @Override
    @SuppressWarnings("unchecked") // Only a simulator whose states are arrays keeps a SIMD batch.
    public S get(int particle) {
        return (S) takeOut(slots[particle]);
    }

    /** A particle's state, to be read and not changed. */
double[] peek(int particle) {
 double[] state = out[slots[particle]];
 return state == null ? simd.read(slots[particle]) : state;
}

/** As {@link Solver#advance}. */
    double[] advance(int from, int to, IntPredicate excused) {
        solver.workers().forEach((size() - 1) / RANGE + 1, range -> {
            int end = (int) Math.min(size(), (range + 1L) * RANGE);
            for (int first = range * RANGE; first < end; first += SimdBatch.ALIGNMENT) {
                takeBack(first, Math.min(end, first + SimdBatch.ALIGNMENT));
                simd.advance(first, Math.min(end, first + SimdBatch.ALIGNMENT), to - from, observed);
            }
            solver.workers().done((long) (end - range * RANGE) * (to - from));
        });
        double[] observables = new double[size()];
        parts().forEach((first, end) -> {
            for (int i = first; i < end; i++) {
                observables[i] = observed[slots[i]];
                if (!Double.isFinite(observables[i]) && !excused.test(i)) {
                    throw new BlowUpException(
                            observables[i], to * solver.simulator().timeStep());
                }
            }
        });
        return observables;
    }

    /** Replaces each particle by its offspring, who must be as many. */
    void reproduce(Parentage parentage) {
        int[] parents = parentage.parents();
        int[] pruned = parentage.pruned();
        // A part holds whole families, so that no two threads take out one parent.
        parts().forEach((from, to) -> {
            int first = parentage.familyStart(from), end = parentage.familyStart(to);
            int spare = first == end ? 0 : parentage.copiesBefore(first);
            for (int child = first; child < end; child++) {
                int slot = slots[parents[child]];
                if (parentage.eldest(child)) {
                    nextSlots[child] = slot;
                } else {
                    nextSlots[child] = slots[pruned[spare++]];
                    out[nextSlots[child]] = takeOut(slot).clone();
                }
            }
        });
        int[] old = slots;
        slots = nextSlots;
        nextSlots = old;
    }

    private double[] takeOut(int slot) {
        double[] state = out[slot];
        if (state == null) {
            state = simd.read(slot);
            out[slot] = state;
        }
        return state;
    }

    private void takeBack(int first, int end) {
        for (int slot = first; slot < end; slot++) {
            double[] state = out[slot];
            if (state != null) {
                simd.write(slot, state);
                out[slot] = null;
            }
        }
    }

    private Parts parts() {
        return new Parts(size(), solver.workers()::forEach);
    }
}
