package dev.longshot.sampling;

import java.util.Arrays;

/**
 * Who descends from whom, at one selection. Offspring keep their parents' order.
 *
 * @param offspring each particle's number of them
 * @param parents each offspring's parent
 */
record Descent(int[] offspring, int[] parents) {
    static Descent of(int[] offspring) {
        int total = 0;
        for (int count : offspring) {
            total = Math.addExact(total, count);
        }
        // Each parent marks where its family starts, and the marks are then carried on. This has no branch to
        // mispredict.
        int[] parents = new int[total];
        int first = 0;
        for (int i = 0; i < offspring.length && first < total; i++) {
            parents[first] = i;
            first += offspring[i];
        }
        for (int child = 1; child < total; child++) {
            parents[child] = Math.max(parents[child], parents[child - 1]);
        }
        return new Descent(offspring, parents);
    }

    /** Everyone has this many offspring. */
    static Descent even(int particles, int each) {
        int[] offspring = new int[particles];
        Arrays.fill(offspring, each);
        return of(offspring);
    }

    int size() {
        return parents.length;
    }

    /** Whether an offspring is the first of its family. */
    boolean eldest(int child) {
        return child == 0 || parents[child] != parents[child - 1];
    }

    /** The share of the particles that have no offspring. */
    double pruned() {
        int none = 0;
        for (int count : offspring) {
            none += count == 0 ? 1 : 0;
        }
        return (double) none / Math.max(1, offspring.length);
    }

    double[] passedOn(double[] values) {
        double[] passed = new double[parents.length];
        for (int child = 0; child < passed.length; child++) {
            passed[child] = values[parents[child]];
        }
        return passed;
    }

    int[] passedOn(int[] values) {
        int[] passed = new int[parents.length];
        for (int child = 0; child < passed.length; child++) {
            passed[child] = values[parents[child]];
        }
        return passed;
    }
}
