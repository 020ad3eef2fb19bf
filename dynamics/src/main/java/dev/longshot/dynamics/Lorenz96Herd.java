package dev.longshot.dynamics;
import java.util.Arrays;
import dev.longshot.dynamics.internal.Herd;

import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import jdk.incubator.vector.DoubleVector;

/** Lorenz 96 states that stay in their {@link Lanes blocks}. Many blocks share an array, which the collector then need not visit. */
final class Lorenz96Herd implements Herd {
    private final VectorLorenz96Kernel kernel;
    private final int blockLength;
    private final int pageSlots;
    private final double[][] pages;

    Lorenz96Herd(VectorLorenz96Kernel kernel, int slots) {
        this.kernel = kernel;
        int vectors = kernel.dimension() + VectorLorenz96Kernel.AFTER;
        blockLength = vectors * WIDTH;
        pageSlots = Math.max(WIDTH, Integer.highestOneBit((1 << 26) / vectors));
        pages = new double[(slots - 1) / pageSlots + 1][];
        Arrays.setAll(pages, page -> Lanes.block(vectors * ((Math.min(pageSlots, slots - page * pageSlots) - 1) / WIDTH + 1)));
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
        double[] energies = new double[WIDTH];
        for (int slot = first; slot < end; slot += WIDTH) {
            double[] page = page(slot);
            int offset = offset(slot);
            for (int step = 0; step < steps; step++) {
                kernel.step(page, offset);
            }
            observe(page, offset, energies);
            for (int lane = 0; lane < Math.min(WIDTH, end - slot); lane++) {
                observables[slot + lane] = energies[lane];
            }
        }
    }

    private void observe(double[] page, int offset, double[] energies) {
        DoubleVector squares = Lanes.all(0);
        for (int p = offset, end = offset + kernel.dimension() * WIDTH; p < end; p += WIDTH) {
            DoubleVector x = Lanes.load(page, p);
            squares = squares.add(x.mul(x));
        }
        squares.div(2.0 * kernel.dimension()).intoArray(energies, 0);
    }

    private double[] page(int slot) {
        return pages[slot >> Integer.numberOfTrailingZeros(pageSlots)];
    }

    private int offset(int slot) {
        return START + (slot & (pageSlots - 1)) / WIDTH * blockLength + (slot & (WIDTH - 1));
    }
}
