package dev.longshot.sampling.internal.population;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The family tree of a population, with the observable at each node. Branches that die are dropped, so its size follows
 * the surviving lineages and not particles × selections.
 */
public final class Genealogy {
    /** Dropping dead branches visits the whole tree, so it waits until that has grown by this factor. */
    private static final int SWEEP_AT = 2;

    /** The nodes at one time, and the index of each one's parent in the generation before. */
    public record Generation(double time, double[] values, int[] parents) {}

    private final List<Generation> generations = new ArrayList<>();
    /** Each particle's node in the last generation. */
    private int[] nodes = new int[0];

    /** The nodes that the last sweep left. */
    private long swept;

    /** Adds a generation with a node for each particle. */
    public void record(double time, double[] observables) {
        tidy();
        generations.add(new Generation(time, observables, generations.isEmpty() ? new int[observables.length] : nodes));
        nodes = new int[observables.length];
        for (int i = 0; i < nodes.length; i++) {
            nodes[i] = i;
        }
    }

    /** Sweeps if that is due. Calling it while the particles move spares the next {@link #record} the time. */
    public void tidy() {
        if (size() >= SWEEP_AT * swept) {
            sweep();
        }
    }

    /** Follows a selection. */
    public void reproduce(Parentage parentage) {
        nodes = parentage.passedOn(nodes);
    }

    /** Drops every node that no particle descends from. */
    public void sweep() {
        // Offspring keep their parents' order, so references to a generation are always sorted.
        int[] references = nodes;
        for (int g = generations.size() - 1; g >= 0; g--) {
            Generation old = generations.get(g);
            int[] survivors = new int[references.length];
            int kept = 0;
            int previous = -1;
            // Whether a node is new is as good as random, so it is counted without a branch.
            for (int i = 0; i < references.length; i++) {
                int node = references[i];
                kept += Integer.signum(node - previous);
                survivors[kept - 1] = node;
                previous = node;
                references[i] = kept - 1;
            }
            double[] values = new double[kept];
            int[] parents = new int[kept];
            for (int i = 0; i < kept; i++) {
                values[i] = old.values()[survivors[i]];
                parents[i] = old.parents()[survivors[i]];
            }
            references = parents;
            generations.set(g, new Generation(old.time(), values, parents));
        }
        swept = size();
    }

    /** Each particle's node in the last generation. */
    public int[] nodes() {
        return nodes;
    }

    public List<Generation> generations() {
        return List.copyOf(generations);
    }

    /** Fills an empty tree with what another one held. */
    public void restore(int[] kept, List<Generation> earlier) {
        nodes = kept;
        generations.addAll(earlier);
    }

    public double[] times() {
        return generations.stream().mapToDouble(Generation::time).toArray();
    }

    /** The nodes held at each time. After a sweep, these are the ancestors of the present particles. */
    public int[] sizes() {
        return generations.stream()
                .mapToInt(generation -> generation.values().length)
                .toArray();
    }

    /** The observable along one particle's line of ancestors. */
    public double[] path(int particle) {
        double[] path = new double[generations.size()];
        int node = nodes[particle];
        for (int g = path.length - 1; g >= 0; g--) {
            path[g] = generations.get(g).values()[node];
            node = generations.get(g).parents()[node];
        }
        return path;
    }

    /** The weighted mean of the particles' paths; all zeros if every weight is. */
    public double[] meanPath(double[] weights) {
        double total = Arrays.stream(weights).sum();
        double[] mean = new double[generations.size()];
        int[] at = IntStream.range(0, weights.length)
                .filter(i -> weights[i] > 0)
                .map(i -> nodes[i])
                .toArray();
        double[] shares = Arrays.stream(weights)
                .filter(weight -> weight > 0)
                .map(weight -> weight / total)
                .toArray();
        for (int g = mean.length - 1; g >= 0; g--) {
            Generation generation = generations.get(g);
            for (int i = 0; i < at.length; i++) {
                mean[g] += shares[i] * generation.values()[at[i]];
                at[i] = generation.parents()[at[i]];
            }
        }
        return mean;
    }

    private long size() {
        return generations.stream()
                .mapToLong(generation -> generation.values().length)
                .sum();
    }
}
