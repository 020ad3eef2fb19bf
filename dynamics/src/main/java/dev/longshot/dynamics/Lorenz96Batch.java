package dev.longshot.dynamics;

import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;

import dev.longshot.dynamics.internal.SimdBatch;
import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;

/** Lorenz 96 states that stay in their {@link Lanes blocks}. Many blocks share an array, which the collector then need not visit. */
final class Lorenz96Batch implements SimdBatch {
    private final VectorLorenz96Kernel kernel;
    private final int blockLength;
    private final int pageSlots;
    private final double[][] pages;

    Lorenz96Batch(VectorLorenz96Kernel kernel, int slots) {
        this.kernel = kernel;
        int vectors = kernel.dimension() + VectorLorenz96Kernel.AFTER;
        blockLength = vectors * WIDTH;
        pageSlots = Math.max(2 * WIDTH, Integer.highestOneBit((1 << 26) / vectors));
        pages = new double[(slots - 1) / pageSlots + 1][];
        Arrays.setAll(
                pages,
                page -> Lanes.block(2
                        * vectors
                        * ((Math.min(pageSlots, slots - page * pageSlots) - 1) / (2 * WIDTH) + 1)));
    }

    @Override
    public double[] read(int slot) {
        double[] page = page(slot);
        double[] state = new double[kernel.dimension()];
        for (int j = 0, p = offset(slot); j < state.length; j++, p += WIDTH) {
            state[j] = page[p];
        }
        return state;
    }

    @Override
    public void write(int slot, double[] state) {
        double[] page = page(slot);
        for (int j = 0, p = offset(slot); j < state.length; j++, p += WIDTH) {
            page[p] = state[j];
        }
    }

    @Override
    public void advance(int first, int end, int steps, double[] observables) {
        for (int slot = first; slot < end; slot += WIDTH) {
            double[] page = page(slot);
            int offset = offset(slot);
            for (int step = 0; step < steps; step++) {
                kernel.step(page, offset);
            }
        }
        for (int slot = first; slot < end; slot += 2 * WIDTH) {
            observe(page(slot), offset(slot), observables, slot);
        }
    }

    /** Two blocks at once, since each sum must wait for its own last addition. */
    private void observe(double[] page, int offset, double[] observables, int slot) {
        int next = Lanes.place(blockLength);
        DoubleVector first = Lanes.all(0), second = first;
        for (int p = Lanes.place(offset), end = Lanes.place(p + kernel.dimension() * WIDTH); p < end; p += WIDTH) {
            DoubleVector x = Lanes.load(page, p), y = Lanes.load(page, p + next);
            first = first.add(x.mul(x));
            second = second.add(y.mul(y));
        }
        DoubleVector count = Lanes.all(2.0 * kernel.dimension());
        first.div(count).intoArray(observables, slot);
        second.div(count).intoArray(observables, slot + WIDTH);
    }

    private double[] page(int slot) {
        return pages[slot >> Integer.numberOfTrailingZeros(pageSlots)];
    }

    private int offset(int slot) {
        return START + (slot & (pageSlots - 1)) / WIDTH * blockLength + (slot & (WIDTH - 1));
    }
}
