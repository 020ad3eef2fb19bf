package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Makes the states of a selection's offspring, and has them perturbed. */
record Offspring<S>(Solver<S> solver, Descent descent) {
    /**
     * Each parent's own state, and then exact copies of it. Each copy takes the place of a pruned state while there are any, so that
     * states held outside the heap never outnumber the population.
     */
    List<S> copied(List<S> states) {
        Simulator<S> simulator = solver.simulator();
        int[] pruned = descent.pruned();
        int copies = descent.size() - (states.size() - pruned.length);
        Arrays.stream(pruned).skip(copies).forEach(i -> simulator.release(states.get(i)));
        List<S> next = new ArrayList<>(descent.size());
        inFamilies((from, to) -> {
                    List<S> part = new ArrayList<>(to - from);
                    int spare = from == to ? 0 : copiesBefore(from, pruned);
                    for (int child = from; child < to; child++) {
                        S parent = states.get(descent.parents()[child]);
                        part.add(
                                descent.eldest(child)
                                        ? parent
                                        : spare < pruned.length
                                                ? simulator.copyOver(parent, states.get(pruned[spare++]))
                                                : simulator.copy(parent));
                    }
                    return part;
                })
                .forEach(next::addAll);
        return next;
    }

    /** Of the offspring before a family's first, all are copies but one for each earlier particle that was not pruned. */
    private int copiesBefore(int eldest, int[] pruned) {
        int parent = descent.parents()[eldest];
        int prunedBefore = -Arrays.binarySearch(pruned, parent) - 1;
        return eldest - (parent - prunedBefore);
    }

    /** @param everyParticle whether each family's first member is perturbed too, or carries on unchanged */
    List<Clones> perturb(
            List<S> states, double[] observables, Cloner<S> cloner, boolean everyParticle, double time, Seed seed) {
        Parts.Part<List<Clones>> families = (from, to) -> {
            List<Cloner.Brood<S>> broods = broods(states, observables, everyParticle, from, to);
            try {
                return cloner.perturb(time, broods, Parts.stream(seed, from));
            } finally {
                if (everyParticle) {
                    broods.forEach(brood -> solver.simulator().release(brood.parent()));
                }
            }
        };
        List<List<Clones>> parts = cloner.separable() ? inFamilies(families) : List.of(families.of(0, descent.size()));
        return parts.size() == 1
                ? parts.get(0)
                : List.copyOf(parts.stream()
                        .flatMap(List::stream)
                        .collect(Collectors.toMap(
                                Clones::origin,
                                tally -> tally,
                                (a, b) -> new Clones(
                                        a.origin(), a.count() + b.count(), a.totalDistance() + b.totalDistance()),
                                TreeMap::new))
                        .values());
    }

    private List<Cloner.Brood<S>> broods(
            List<S> states, double[] observables, boolean everyParticle, int from, int to) {
        List<Cloner.Brood<S>> broods = new ArrayList<>();
        int spared = everyParticle ? 0 : 1;
        for (int first = from; first < to; ) {
            int size = descent.offspring()[descent.parents()[first]];
            if (size > spared) {
                S parent = everyParticle ? solver.simulator().copy(states.get(first)) : states.get(first);
                broods.add(
                        new Cloner.Brood<>(parent, observables[first], states.subList(first + spared, first + size)));
            }
            first += size;
        }
        return broods;
    }

    /** The offspring in parts, each moved on to the end of a family, so that no two threads touch one parent. */
    private <T> List<T> inFamilies(Parts.Part<T> part) {
        return new Parts(descent.size(), solver.workers())
                .map((from, to) -> part.of(familyStart(from), familyStart(to)));
    }

    private int familyStart(int from) {
        int child = from;
        while (child < descent.size() && !descent.eldest(child)) {
            child++;
        }
        return child;
    }
}
