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

    /** An advance of fewer steps reports its progress once, since the threads would wait for each other to do that. */
    private static final int LONG_ADVANCE = 200;

    private final Solver<S> solver;
    private final SimdBatch simd;

    /** By slot, the states that are out. */
    private final double[] @Nullable [] out;

    private final double[] observed;
    private int[] slots;
    private int[] nextSlots;

    /** The last selection, until its copies are made. */
    private @Nullable Parentage uncopied;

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
        copyAll();
        return (S) takeOut(slots[particle]);
    }

    /** A particle's state, to be read and not changed. */
    double[] peek(int particle) {
        double[] state = out[slots[particle]];
        return state == null ? simd.read(slots[particle]) : state;
    }

    /** As {@link Solver#advance}. */
    double[] advance(int from, int to, IntPredicate excused) {
        copyAll();
        solver.workers().forEach((size() - 1) / RANGE + 1, range -> {
            int end = (int) Math.min(size(), (range + 1L) * RANGE);
            for (int first = range * RANGE; first < end; first += SimdBatch.ALIGNMENT) {
                takeBack(first, Math.min(end, first + SimdBatch.ALIGNMENT));
                simd.advance(first, Math.min(end, first + SimdBatch.ALIGNMENT), to - from, observed);
            }
            if (to - from >= LONG_ADVANCE) {
                solver.workers().done((long) (end - range * RANGE) * (to - from));
            }
        });
        solver.workers().done(to - from >= LONG_ADVANCE ? 0 : (long) size() * (to - from));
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
        copyAll();
        int[] parents = parentage.parents();
        int[] pruned = parentage.pruned();

        parts().forEach((from, to) -> {
            int first = parentage.familyStart(from), end = parentage.familyStart(to);
            int spare = first == end ? 0 : parentage.copiesBefore(first);
            for (int child = first; child < end; child++) {
                int slot = slots[parents[child]];
                nextSlots[child] = parentage.eldest(child) ? slot : slots[pruned[spare++]];
            }
        });
        int[] old = slots;
        slots = nextSlots;
        nextSlots = old;
        uncopied = parentage;
    }

    /**
     * Has the offspring of the last selection perturbed, in parts that hold whole families. Each part's states are out only for its own turn, so
     * the collector never has to move them.
     *
     * @param everyParticle whether a family's first member changes too
     */
    <T> Parts.Part<T> perturbing(boolean everyParticle, Parts.Part<T> families) {
        Parentage parentage = uncopied;
        uncopied = null;
        return parentage == null
                ? families
                : (from, to) -> {
                    copy(parentage, from, to);
                    T made = families.of(from, to);
                    for (int child = from; child < to; child++) {
                        if (everyParticle || !parentage.eldest(child)) {
                            takeBack(slots[child], slots[child] + 1);
                        }
                        out[slots[child]] = null;
                    }
                    return made;
                };
    }

    private void copyAll() {
        Parentage parentage = uncopied;
        if (parentage != null) {
            uncopied = null;
            parts().forEach((from, to) -> copy(parentage, parentage.familyStart(from), parentage.familyStart(to)));
        }
    }

    private void copy(Parentage parentage, int from, int to) {
        for (int child = from; child < to; child++) {
            if (!parentage.eldest(child)) {
                out[slots[child]] = takeOut(slots[child - 1]).clone();
            }
        }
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
