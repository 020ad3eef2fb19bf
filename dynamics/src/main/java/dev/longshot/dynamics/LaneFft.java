package dev.longshot.dynamics;

import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An in-place complex Fourier transform of a power-of-two length, on a {@link Lanes block} whose vectors alternate real
 * and imaginary parts. Spectra are left in bit-reversed order, and neither direction is normalised.
 *
 * <p>A transform is a list of {@link Passes}, bound to their block.
 */
final class LaneFft {
    /** Array elements per complex value. */
    static final int COMPLEX = 2 * WIDTH;

    private final int length;

    /** The radix-4 passes that have twiddle factors, from the widest. */
    private final Butterflies.Level[] levels;

    LaneFft(int length) {
        this.length = length;

        levels = IntStream.iterate(length, size -> size > 4, size -> size / 4)
                .mapToObj(size -> Butterflies.Level.of(length, size))
                .toArray(Butterflies.Level[]::new);
    }

    /** Where the transform leaves the real part of a mode. */
    int offsetOf(int mode) {
        return START + (Integer.reverse(mode) >>> (Integer.numberOfLeadingZeros(length) + 1)) * COMPLEX;
    }

    /** The passes that transform a block. */
    List<Runnable> forward(double[] x) {
        return forwardFrom(0, x);
    }

    /** The passes that transform it back. */
    List<Runnable> backward(double[] x) {
        return backwardTo(0, x);
    }

    /** Those that transform it back, square every real and imaginary part, and transform it again. The three meet in one. */
    List<Runnable> square(double[] x) {
        int shared = Math.min(1, levels.length);
        List<Runnable> passes = backwardTo(shared, x);
        passes.add(shared == 0 ? () -> Lanes.square(x) : () -> Butterflies.turnSquaring(x, levels[0]));
        passes.addAll(forwardFrom(shared, x));
        return passes;
    }

    private List<Runnable> forwardFrom(int first, double[] x) {
        List<Runnable> passes = new ArrayList<>();
        Arrays.stream(levels).skip(first).forEach(level -> passes.add(() -> Butterflies.forwardTwiddled(x, level)));
        passes.add(oddPower() ? () -> Butterflies.pairs(x) : () -> Butterflies.forwardUntwiddled(x));
        return passes;
    }

    private List<Runnable> backwardTo(int last, double[] x) {
        List<Runnable> passes = new ArrayList<>();
        Arrays.stream(levels).skip(last).forEach(level -> passes.add(0, () -> Butterflies.backwardTwiddled(x, level)));
        passes.add(0, oddPower() ? () -> Butterflies.pairs(x) : () -> Butterflies.backwardUntwiddled(x));
        return passes;
    }

    private boolean oddPower() {
        return Integer.numberOfTrailingZeros(length) % 2 == 1;
    }
}
