package dev.longshot.dynamics;

import static dev.longshot.dynamics.LaneFft.COMPLEX;
import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.load;
import static dev.longshot.dynamics.Lanes.place;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.incubator.vector.DoubleVector;

/**
 * An in-place complex Fourier transform of a square {@link Lanes block}, whose modes are 0 beyond a highest wavenumber. The rows that hold no
 * other modes are not transformed. As in {@link LaneFft}, spectra are in bit-reversed order, and neither direction is normalised.
 */
final class PlaneFft {
    /** Lines go through all their passes in groups of about this many values, which stay in the first-level cache. */
    private static final int GROUP = 256;

    private final int length;

    /** The elements from one row to the next. One value of padding keeps a column from falling into a few sets of the cache. */
    private final int pitch;

    private final List<Lines> rows;
    private final List<Lines> columns;

    /**
     * A group's passes, from the widest.
     *
     * @param octets the last one, if the length is an odd power of two
     */
    private record Lines(List<Butterflies.Level> levels, Optional<Butterflies.Level> octets) {
        List<Runnable> forward(double[] x, int first) {
            List<Runnable> passes = new ArrayList<>();
            levels.stream().skip(first).forEach(level -> passes.add(() -> Butterflies.forwardTwiddled(x, level)));
            octets.ifPresent(level -> passes.add(() -> Octets.forward(x, level)));
            return passes;
        }

        List<Runnable> backward(double[] x, int last) {
            List<Runnable> passes = new ArrayList<>();
            levels.stream().skip(last).forEach(level -> passes.add(0, () -> Butterflies.backwardTwiddled(x, level)));
            octets.ifPresent(level -> passes.add(0, () -> Octets.backward(x, level)));
            return passes;
        }

        List<Runnable> square(double[] x) {
            List<Runnable> passes = backward(x, 0);
            passes.add(() -> squareComplex(x, levels.get(0)));
            passes.addAll(forward(x, 0));
            return passes;
        }
    }

    /** @param length a power of two from 16 */
    PlaneFft(int length, int highest) {
        this.length = length;
        pitch = (length + 1) * COMPLEX;
        rows = grouped(
                IntStream.rangeClosed(-highest, highest)
                        .map(mode -> reversed(mode) * pitch)
                        .sorted()
                        .toArray(),
                COMPLEX);
        columns = grouped(
                IntStream.range(0, length).map(column -> column * COMPLEX).toArray(), pitch);
    }

    double[] block() {
        return Lanes.block(length * pitch / WIDTH);
    }

    /** Where the real part of a point lies. */
    int point(int row, int column) {
        return START + row * pitch + column * COMPLEX;
    }

    /** Where that of a mode does. */
    int mode(int downRows, int alongRow) {
        return point(reversed(downRows), reversed(alongRow));
    }

    List<Runnable> forward(double[] x) {
        return Stream.concat(columns.stream(), rows.stream())
                .flatMap(lines -> lines.forward(x, 0).stream())
                .toList();
    }

    List<Runnable> backward(double[] x) {
        return Stream.concat(rows.stream(), columns.stream())
                .flatMap(lines -> lines.backward(x, 0).stream())
                .toList();
    }

    /** The passes that transform it back, square each complex value, and transform it again. */
    List<Runnable> square(double[] x) {
        List<Runnable> passes = new ArrayList<>();
        rows.forEach(lines -> passes.addAll(lines.backward(x, 0)));
        columns.forEach(lines -> passes.addAll(lines.square(x)));
        rows.forEach(lines -> passes.addAll(lines.forward(x, 0)));
        return passes;
    }

    private static void squareComplex(double[] x, Butterflies.Level level) {
        int[] starts = level.starts();
        int stride = place(level.stride());
        for (int n = 0; n < 4 * starts.length; n++) {
            int p = place(starts[n >> 2] + (n & 3) * stride);
            DoubleVector re = load(x, p), im = load(x, p + WIDTH);
            re.mul(re).sub(im.mul(im)).intoArray(x, p);
            re.add(re).mul(im).intoArray(x, p + WIDTH);
        }
    }

    private int reversed(int mode) {
        return Integer.reverse(mode) >>> (Integer.numberOfLeadingZeros(length) + 1);
    }

    /** @param step the elements between the values of a line */
    private List<Lines> grouped(int[] lines, int step) {
        int each = Math.max(1, GROUP / length);
        boolean odd = Integer.numberOfTrailingZeros(length) % 2 == 1;
        List<Butterflies.Level> levels = IntStream.iterate(length, size -> size > (odd ? 8 : 1), size -> size / 4)
                .mapToObj(size -> Butterflies.Level.of(length, size).repeated(each))
                .toList();
        return IntStream.iterate(0, first -> first < lines.length, first -> first + each)
                .mapToObj(first -> Arrays.copyOfRange(lines, first, Math.min(lines.length, first + each)))
                .map(group -> new Lines(
                        levels.stream().map(level -> level.along(group, step)).toList(),
                        odd ? Optional.of(Octets.level(length).along(group, step)) : Optional.empty()))
                .toList();
    }
}
