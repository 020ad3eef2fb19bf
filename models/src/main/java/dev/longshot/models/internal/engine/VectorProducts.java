package dev.longshot.models.internal.engine;

import static dev.longshot.dynamics.internal.MultiplyAdd.fma;
import static dev.longshot.models.internal.engine.ActivationLayout.LANES;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Convolutions on the Vector API. Each kernel keeps a tile of four rows by two vectors in registers, and multiplies single numbers into
 * whole vectors. So no sum runs across lanes, and the bits are the same at any width of vector.
 */
final class VectorProducts implements Products {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED.length() > LANES / 2
            ? FloatVector.SPECIES_512
            : FloatVector.SPECIES_PREFERRED;
    private static final int WIDTH = SPECIES.length();
    private static final int TILE = 4;

    private static final ThreadLocal<float[]> SCRATCH = ThreadLocal.withInitial(() -> new float[0]);

    /**
     * A convolution, or its transpose, as the kernel wants it. A transpose has its taps reversed, so that they too read upwards.
     *
     * @param sources for each output position and tap, the input position
     * @param weights for each tile of output channels: their biases, and then their weights by tap and input channel
     */
    private record Pass(ActivationLayout from, ActivationLayout to, int taps, int[] sources, float[] weights) {
        int tileLength() {
            return TILE * (1 + taps * from.channels());
        }
    }

    @Override
    public void convolve(Stencil stencil, Buffer parameters, Buffer input, Finish finish, Buffer output) {
        Floats skip = (Floats) finish.skip();
        Floats result = (Floats) output;
        run(
                pass(stencil, (Floats) parameters, false),
                (Floats) input,
                (float) finish.slope(),
                skip == null ? result : skip,
                skip != null,
                result);
    }

    @Override
    public void toInput(Stencil stencil, Buffer parameters, Buffer outputGradient, Buffer inputGradient) {
        Floats result = (Floats) inputGradient;
        run(pass(stencil, (Floats) parameters, true), (Floats) outputGradient, 1, result, false, result);
    }

    private static Pass pass(Stencil stencil, Floats parameters, boolean transposed) {
        ActivationLayout from = transposed ? stencil.output() : stencil.input();
        ActivationLayout to = transposed ? stencil.input() : stencil.output();
        int taps = stencil.taps();
        int[] sources = new int[to.positions() * taps];
        for (int position = 0; position < to.positions(); position++) {
            for (int tap = 0; tap < taps; tap++) {
                sources[position * taps + tap] =
                        transposed ? stencil.target(position, taps - 1 - tap) : stencil.source(position, tap);
            }
        }
        int inputs = from.channels();
        Pass pass = new Pass(from, to, taps, sources, scratch(roundUp(to.channels(), TILE) * (1 + taps * inputs)));
        float[] packed = pass.weights();
        float[] values = parameters.data();
        int step = transposed ? 1 : stencil.filters();
        int whole = transposed ? 0 : to.channels() / TILE * TILE;
        for (int out = 0; out < whole; out += TILE) {
            packTile(parameters, stencil, out, packed, out / TILE * pass.tileLength());
        }
        for (int out = whole; out < to.channels(); out++) {
            int first = out / TILE * pass.tileLength() + out % TILE;
            packed[first] = transposed ? 0 : values[parameters.offset() + stencil.weights() + out];
            for (int tap = 0; tap < taps; tap++) {
                int source = parameters.offset()
                        + (transposed
                                ? ((taps - 1 - tap) * to.channels() + out) * inputs
                                : tap * inputs * to.channels() + out);
                int target = first + TILE * (1 + tap * inputs);
                for (int in = 0; in < inputs; in++) {
                    packed[target + TILE * in] = values[source + step * in];
                }
            }
        }
        return pass;
    }

    /** In a convolution's own parameters, a tile's four channels lie side by side, and so move together. */
    private static void packTile(Floats parameters, Stencil stencil, int out, float[] packed, int first) {
        float[] values = parameters.data();
        int filters = stencil.filters();
        int target = first + TILE;
        int biases = parameters.offset() + stencil.weights() + out;
        System.arraycopy(values, biases, packed, first, TILE);
        for (int source = parameters.offset() + out; source < biases; source += filters, target += TILE) {
            packed[target] = values[source];
            packed[target + 1] = values[source + 1];
            packed[target + 2] = values[source + 2];
            packed[target + 3] = values[source + 3];
        }
    }

    private static void run(Pass pass, Floats input, float slope, Floats skip, boolean skips, Floats output) {
        ActivationLayout to = pass.to();
        Floats tile = Floats.zeros(roundUp(to.channels(), TILE) * LANES);
        Floats window =
                Floats.zeros(pass.taps() == 1 ? 0 : pass.taps() * pass.from().channels() * LANES);
        boolean direct = slope == 1 && !skips && to.channels() % TILE == 0;
        int length = pass.tileLength();
        for (int block = 0; block < to.blocks(); block++) {
            Floats samples =
                    input.slice(pass.from().index(block * LANES, 0), pass.from().features() * LANES);
            for (int position = 0; position < to.positions(); position++) {
                int at = to.index(block * LANES, position * to.channels());
                Floats x = gathered(pass, position, samples, window);
                Floats y = direct ? output.slice(at, tile.length()) : tile;
                for (int out = 0; out < to.channels(); out += TILE) {
                    int first = out / TILE * length;
                    for (int lane = 0; lane < LANES; lane += 2 * WIDTH) {
                        multiply(
                                pass.weights(),
                                first,
                                first + length,
                                x.data(),
                                x.offset() + lane,
                                y.data(),
                                y.offset() + out * LANES + lane);
                    }
                }
                if (!direct) {
                    finish(tile.data(), to.channels() * LANES, slope, skips, skip.slice(at, 0), output.slice(at, 0));
                }
            }
        }
    }

    /** What a position's taps read, side by side. The kernel needs one flat loop, as Java 17 boxes vectors in a nested one. */
    private static Floats gathered(Pass pass, int position, Floats samples, Floats window) {
        int run = pass.from().channels() * LANES;
        int first = pass.sources()[position * pass.taps()];
        boolean adjacent = first != Stencil.NONE;
        for (int tap = 1; tap < pass.taps(); tap++) {
            adjacent &= pass.sources()[position * pass.taps() + tap] == first + tap;
        }
        if (adjacent) {
            return samples.slice(first * run, pass.taps() * run);
        }
        for (int tap = 0; tap < pass.taps(); tap++) {
            int read = pass.sources()[position * pass.taps() + tap];
            int target = window.offset() + tap * run;
            if (read == Stencil.NONE) {
                Arrays.fill(window.data(), target, target + run, 0);
            } else {
                System.arraycopy(samples.data(), samples.offset() + read * run, window.data(), target, run);
            }
        }
        return window;
    }

    /** Four output channels of one position, for two vectors of samples. */
    private static void multiply(float[] w, int first, int end, float[] x, int source, float[] y, int target) {
        FloatVector a0 = FloatVector.broadcast(SPECIES, w[first]);
        FloatVector a1 = FloatVector.broadcast(SPECIES, w[first + 1]);
        FloatVector a2 = FloatVector.broadcast(SPECIES, w[first + 2]);
        FloatVector a3 = FloatVector.broadcast(SPECIES, w[first + 3]);
        FloatVector b0 = a0;
        FloatVector b1 = a1;
        FloatVector b2 = a2;
        FloatVector b3 = a3;
        int row = Floats.place(source);
        for (int i = first + TILE; i < end; i += TILE) {
            FloatVector a = FloatVector.fromArray(SPECIES, x, row);
            FloatVector b = FloatVector.fromArray(SPECIES, x, row + WIDTH);
            row = Floats.place(row + LANES);
            FloatVector weight = FloatVector.broadcast(SPECIES, w[i]);
            a0 = fma(a, weight, a0);
            b0 = fma(b, weight, b0);
            weight = FloatVector.broadcast(SPECIES, w[i + 1]);
            a1 = fma(a, weight, a1);
            b1 = fma(b, weight, b1);
            weight = FloatVector.broadcast(SPECIES, w[i + 2]);
            a2 = fma(a, weight, a2);
            b2 = fma(b, weight, b2);
            weight = FloatVector.broadcast(SPECIES, w[i + 3]);
            a3 = fma(a, weight, a3);
            b3 = fma(b, weight, b3);
        }
        a0.intoArray(y, target);
        b0.intoArray(y, target + WIDTH);
        a1.intoArray(y, target + LANES);
        b1.intoArray(y, target + LANES + WIDTH);
        a2.intoArray(y, target + 2 * LANES);
        b2.intoArray(y, target + 2 * LANES + WIDTH);
        a3.intoArray(y, target + 3 * LANES);
        b3.intoArray(y, target + 3 * LANES + WIDTH);
    }

    private static void finish(float[] sums, int count, float slope, boolean skips, Floats skip, Floats output) {
        float[] added = skip.data();
        float[] y = output.data();
        int from = Floats.place(skip.offset());
        int to = Floats.place(output.offset());
        for (int i = 0; i < Floats.place(count); i += WIDTH) {
            FloatVector sum = FloatVector.fromArray(SPECIES, sums, Floats.PADDING + i);
            FloatVector rectified = sum.blend(sum.mul(slope), sum.compare(VectorOperators.LT, 0f));
            if (skips) {
                rectified.add(FloatVector.fromArray(SPECIES, added, from + i)).intoArray(y, to + i);
            } else {
                rectified.intoArray(y, to + i);
            }
        }
    }

    /** Here the vectors run over filters, so each position's gradient is first transposed. */
    @Override
    public void toParameters(Stencil stencil, Buffer input, Buffer outputGradient, Buffer gradient) {
        ActivationLayout from = stencil.input();
        ActivationLayout to = stencil.output();
        Floats x = (Floats) input;
        int columns = roundUp(to.channels(), 2 * WIDTH);
        int rows = roundUp(from.channels(), TILE);
        int sums = Floats.PADDING + LANES * columns;
        int biases = sums + stencil.taps() * rows * columns;
        float[] room = scratch(biases + columns);
        for (int block = 0; block < to.blocks(); block++) {
            int samples = Math.min(LANES, to.batch() - block * LANES);
            for (int position = 0; position < to.positions(); position++) {
                transpose(
                        (Floats) outputGradient,
                        to.index(block * LANES, position * to.channels()),
                        to.channels(),
                        room);
                for (int out = 0; out < columns; out += 2 * WIDTH) {
                    addSamples(room, Floats.PADDING + out * LANES, samples, biases + out);
                }
                for (int tap = 0; tap < stencil.taps(); tap++) {
                    int read = stencil.source(position, tap);
                    for (int in = 0; read != Stencil.NONE && in < from.channels(); in += TILE) {
                        int source = x.offset() + from.index(block * LANES, read * from.channels() + in);
                        for (int out = 0; out < columns; out += 2 * WIDTH) {
                            int target = sums + (tap * rows + in) * columns + out;
                            accumulate(x.data(), source, samples, room, Floats.PADDING + out * LANES, target, columns);
                        }
                    }
                }
            }
        }
        Floats total = (Floats) gradient;
        for (int row = 0; row <= stencil.taps() * from.channels(); row++) {
            int source = sums + (row / from.channels() * rows + row % from.channels()) * columns;
            int target = total.offset() + row * to.channels();
            for (int out = 0; out < to.channels(); out++) {
                total.data()[target + out] += room[source + out];
            }
        }
    }

    /** Into the start of the room: by pair of vectors of filters, then sample, then filter. */
    private static void transpose(Floats slopes, int first, int filters, float[] room) {
        float[] values = slopes.data();
        for (int out = 0; out < filters; out++) {
            int source = slopes.offset() + first + out * LANES;
            int target = Floats.PADDING + out / (2 * WIDTH) * 2 * WIDTH * LANES + out % (2 * WIDTH);
            for (int lane = 0; lane < LANES; lane++) {
                room[target + lane * 2 * WIDTH] = values[source + lane];
            }
        }
    }

    /** The biases of two vectors of filters. */
    private static void addSamples(float[] room, int slopes, int samples, int target) {
        FloatVector a = FloatVector.fromArray(SPECIES, room, slopes);
        FloatVector b = FloatVector.fromArray(SPECIES, room, slopes + WIDTH);
        for (int row = slopes + 2 * WIDTH; row < slopes + 2 * WIDTH * samples; row += 2 * WIDTH) {
            a = a.add(FloatVector.fromArray(SPECIES, room, row));
            b = b.add(FloatVector.fromArray(SPECIES, room, row + WIDTH));
        }
        a.add(FloatVector.fromArray(SPECIES, room, target)).intoArray(room, target);
        b.add(FloatVector.fromArray(SPECIES, room, target + WIDTH)).intoArray(room, target + WIDTH);
    }

    /** The weights from four input channels to two vectors of filters. What it reads beyond the last channel goes to sums that are dropped. */
    private static void accumulate(
            float[] x, int source, int samples, float[] room, int slopes, int target, int columns) {
        FloatVector a0 = FloatVector.fromArray(SPECIES, room, target);
        FloatVector b0 = FloatVector.fromArray(SPECIES, room, target + WIDTH);
        FloatVector a1 = FloatVector.fromArray(SPECIES, room, target + columns);
        FloatVector b1 = FloatVector.fromArray(SPECIES, room, target + columns + WIDTH);
        FloatVector a2 = FloatVector.fromArray(SPECIES, room, target + 2 * columns);
        FloatVector b2 = FloatVector.fromArray(SPECIES, room, target + 2 * columns + WIDTH);
        FloatVector a3 = FloatVector.fromArray(SPECIES, room, target + 3 * columns);
        FloatVector b3 = FloatVector.fromArray(SPECIES, room, target + 3 * columns + WIDTH);
        int row = Floats.place(slopes);
        for (int i = source; i < source + samples; i++) {
            FloatVector a = FloatVector.fromArray(SPECIES, room, row);
            FloatVector b = FloatVector.fromArray(SPECIES, room, row + WIDTH);
            row = Floats.place(row + 2 * WIDTH);
            FloatVector value = FloatVector.broadcast(SPECIES, x[i]);
            a0 = fma(a, value, a0);
            b0 = fma(b, value, b0);
            value = FloatVector.broadcast(SPECIES, x[i + LANES]);
            a1 = fma(a, value, a1);
            b1 = fma(b, value, b1);
            value = FloatVector.broadcast(SPECIES, x[i + 2 * LANES]);
            a2 = fma(a, value, a2);
            b2 = fma(b, value, b2);
            value = FloatVector.broadcast(SPECIES, x[i + 3 * LANES]);
            a3 = fma(a, value, a3);
            b3 = fma(b, value, b3);
        }
        a0.intoArray(room, target);
        b0.intoArray(room, target + WIDTH);
        a1.intoArray(room, target + columns);
        b1.intoArray(room, target + columns + WIDTH);
        a2.intoArray(room, target + 2 * columns);
        b2.intoArray(room, target + 2 * columns + WIDTH);
        a3.intoArray(room, target + 3 * columns);
        b3.intoArray(room, target + 3 * columns + WIDTH);
    }

    /** This thread's room, with at least this many zeros at its start. */
    private static float[] scratch(int length) {
        if (SCRATCH.get().length < length) {
            SCRATCH.set(new float[length]);
        }
        float[] room = SCRATCH.get();
        Arrays.fill(room, 0, length, 0);
        return room;
    }

    private static int roundUp(int count, int multiple) {
        return (count + multiple - 1) / multiple * multiple;
    }
}
