package dev.longshot.sampling.internal.population;

import java.util.Arrays;

/**
 * Who descends from whom, at one selection. Offspring keep their parents' order.
 *
 * @param offspring each particle's number of them
 * @param parents each offspring's parent
 * @param pruned the particles that have none, in order
 */
public record Parentage(int[] offspring, int[] parents, int[] pruned) {
    public static Parentage of(int[] offspring) {
        int total = 0;
        int none = 0;
        int[] pruned = new int[offspring.length];
        for (int i = 0; i < offspring.length; i++) {
            total = Math.addExact(total, offspring[i]);
            pruned[none] = i;
            none += 1 - Integer.signum(offspring[i]);
        }
        // Each parent marks where its family starts, and the marks are carried on: no branch to mispredict.
        int[] parents = new int[total];
        int first = 0;
        for (int i = 0; i < offspring.length && first < total; i++) {
            parents[first] = i;
            first += offspring[i];
        }
        for (int child = 1; child < total; child++) {
            parents[child] = Math.max(parents[child], parents[child - 1]);
        }
        return new Parentage(offspring, parents, Arrays.copyOf(pruned, none));
    }

    /** Everyone has this many offspring. */
    public static Parentage even(int particles, int each) {
        int[] offspring = new int[particles];
        Arrays.fill(offspring, each);
        return of(offspring);
    }

    public int size() {
        return parents.length;
    }

    /** Whether an offspring is the first of its family. */
    public boolean eldest(int child) {
        return child == 0 || parents[child] != parents[child - 1];
    }

    /** The first eldest from this offspring on, or their number if there is none. */
    public int familyStart(int from) {
        int child = from;
        while (child < size() && !eldest(child)) {
            child++;
        }
        return child;
    }

    /** How many of the offspring before this one are not the first of their family. */
    public int copiesBefore(int child) {
        int parent = parents[child];
        int survivorsBefore = parent + Arrays.binarySearch(pruned, parent) + 1;
        return child - survivorsBefore - (eldest(child) ? 0 : 1);
    }

    public double prunedShare() {
        return (double) pruned.length / Math.max(1, offspring.length);
    }

    public double[] passedOn(double[] values) {
        double[] passed = new double[parents.length];
        for (int child = 0; child < passed.length; child++) {
            passed[child] = values[parents[child]];
        }
        return passed;
    }

    public int[] passedOn(int[] values) {
        int[] passed = new int[parents.length];
        for (int child = 0; child < passed.length; child++) {
            passed[child] = values[parents[child]];
        }
        return passed;
    }
}
