package dev.longshot.sampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.rng.RestorableUniformRandomProvider;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.RandomProviderDefaultState;

/** A value as plain arrays, to be stored or sent. It is read once, in the order in which it was written. */
public final class Packet {
    private final List<double[]> arrays;
    private int position;

    /** An empty packet, to be written. */
    public Packet() {
        this(List.of());
    }

    /** A packet of what {@link #arrays} gave, to be read. */
    public Packet(List<double[]> arrays) {
        this.arrays = new ArrayList<>(arrays);
    }

    /** All that was written. */
    public List<double[]> arrays() {
        return Collections.unmodifiableList(arrays);
    }

    /** Writes an array, which is not copied. Whole numbers are exact up to 2⁵³. */
    public Packet add(double... values) {
        arrays.add(values);
        return this;
    }

    /**
     * Reads an array.
     *
     * @throws IndexOutOfBoundsException if all have been read
     */
    public double[] next() {
        return arrays.get(position++);
    }

    /** Whether an array is still to be read. */
    public boolean hasNext() {
        return position < arrays.size();
    }

    /** Writes a list, with a way to write one item. */
    public <T> Packet addAll(List<T> items, BiConsumer<Packet, T> writer) {
        add(items.size());
        items.forEach(item -> writer.accept(this, item));
        return this;
    }

    /** Reads a list, with a way to read one item. */
    public <T> List<T> nextAll(Function<Packet, T> reader) {
        List<T> items = new ArrayList<>();
        for (int left = (int) next()[0]; left > 0; left--) {
            items.add(reader.apply(this));
        }
        return items;
    }

    /** Writes rows of any lengths. */
    public Packet addRows(double[][] rows) {
        return addAll(Arrays.asList(rows), Packet::add);
    }

    /** Reads rows. */
    public double[][] nextRows() {
        return nextAll(Packet::next).toArray(double[][]::new);
    }

    /** Writes how far a generator from {@link dev.longshot.dynamics.Seed#random} has come. */
    public Packet addRandom(UniformRandomProvider random) {
        byte[] state = ((RandomProviderDefaultState) ((RestorableUniformRandomProvider) random).saveState()).getState();
        return add(IntStream.range(0, state.length).mapToDouble(i -> state[i]).toArray());
    }

    /** Reads that, and moves a generator there. */
    public void nextRandom(UniformRandomProvider random) {
        double[] values = next();
        byte[] state = new byte[values.length];
        for (int i = 0; i < state.length; i++) {
            state[i] = (byte) values[i];
        }
        ((RestorableUniformRandomProvider) random).restoreState(new RandomProviderDefaultState(state));
    }

    Packet addIndices(int[] indices) {
        return add(Arrays.stream(indices).asDoubleStream().toArray());
    }

    int[] nextIndices() {
        return Arrays.stream(next()).mapToInt(index -> (int) index).toArray();
    }
}
