package dev.longshot.dynamics;

import dev.longshot.dynamics.internal.lanes.Rows;
import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Moves states in and out of a block: an array that holds one particle in each SIMD lane, so that value j of all its
 * particles is one vector, at {@code START + j * WIDTH}. Lanes never mix, so a particle's bits do not depend on its
 * neighbours or on the width.
 */
final class Lanes {
    static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    static final int WIDTH = SPECIES.length();
    static final int START = Rows.START;

    private Lanes() {}

    static double[] block(int vectors) {
        return new double[START + vectors * WIDTH];
    }

    /** The same offset, which must be below 2²⁸. Once the compiler knows that it is small, it folds whatever is added to it into the address. */
    static int place(int offset) {
        return offset & ((1 << 28) - 1);
    }

    /** For short loops only, like {@link #all}. Late in a long one, the compiler inlines nothing but the Vector API's own methods, and boxes the rest. */
    static DoubleVector load(double[] block, int offset) {
        return DoubleVector.fromArray(SPECIES, block, offset);
    }

    static DoubleVector all(double value) {
        return DoubleVector.broadcast(SPECIES, value);
    }

    /** Fills the lanes from {@code states[first...]}. Spare lanes repeat the last state. */
    static void gather(List<double[]> states, int first, double[] block) {
        int lane = 0;
        // Four states at a time make their cache misses overlap, and are quicker than a transposition by shuffles.
        for (int filled = Math.min(WIDTH, states.size() - first); lane + 4 <= filled; lane += 4) {
            double[] a = states.get(first + lane), b = states.get(first + lane + 1);
            double[] c = states.get(first + lane + 2), d = states.get(first + lane + 3);
            for (int j = 0; j < a.length; j++) {
                int p = START + j * WIDTH + lane;
                block[p] = a[j];
                block[p + 1] = b[j];
                block[p + 2] = c[j];
                block[p + 3] = d[j];
            }
        }
        for (; lane < WIDTH; lane++) {
            put(states.get(Math.min(first + lane, states.size() - 1)), lane, block);
        }
    }

    static void put(double[] values, int lane, double[] block) {
        for (int j = 0; j < values.length; j++) {
            block[START + j * WIDTH + lane] = values[j];
        }
    }

    static void square(double[] block) {
        for (int p = START; p < block.length; p += WIDTH) {
            DoubleVector u = load(block, p);
            u.mul(u).intoArray(block, p);
        }
    }

    static void scatter(double[] block, List<double[]> states, int first) {
        int filled = Math.min(WIDTH, states.size() - first);
        int lane = 0;
        for (; lane + 4 <= filled; lane += 4) {
            double[] a = states.get(first + lane), b = states.get(first + lane + 1);
            double[] c = states.get(first + lane + 2), d = states.get(first + lane + 3);
            for (int j = 0; j < a.length; j++) {
                int p = START + j * WIDTH + lane;
                a[j] = block[p];
                b[j] = block[p + 1];
                c[j] = block[p + 2];
                d[j] = block[p + 3];
            }
        }
        for (; lane < filled; lane++) {
            double[] state = states.get(first + lane);
            for (int j = 0; j < state.length; j++) {
                state[j] = block[START + j * WIDTH + lane];
            }
        }
    }
}
