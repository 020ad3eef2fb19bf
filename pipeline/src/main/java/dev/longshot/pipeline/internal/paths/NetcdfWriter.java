package dev.longshot.pipeline.internal.paths;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Writes a classic NetCDF file with 64-bit offsets, which every reader opens, as a stream. NetCDF-Java is not in Maven's central repository, and
 * jhdf writes only whole arrays, so neither can write more than the heap holds.
 */
final class NetcdfWriter {
    private static final int DIMENSIONS = 10;
    private static final int VARIABLES = 11;
    private static final int ATTRIBUTES = 12;
    private static final int CHARACTERS = 2;

    private final Map<String, Integer> dimensions = new LinkedHashMap<>();
    private final List<Variable> variables = new ArrayList<>();
    private final String recordDimension;

    /** The types that are written, as NumPy names them. */
    enum Type {
        I4(4, Integer.BYTES),
        F4(5, Float.BYTES),
        F8(6, Double.BYTES);

        final int code;
        final int bytes;

        Type(int code, int bytes) {
            this.code = code;
            this.bytes = bytes;
        }

        /** Some values as they are stored. */
        byte[] encode(double... values) {
            ByteBuffer buffer = ByteBuffer.allocate(values.length * bytes);
            for (double value : values) {
                switch (this) {
                    case I4 -> buffer.putInt((int) value);
                    case F4 -> buffer.putFloat((float) value);
                    case F8 -> buffer.putDouble(value);
                }
            }
            return buffer.array();
        }

        double decode(ByteBuffer buffer) {
            return this == F8 ? buffer.getDouble() : this == F4 ? buffer.getFloat() : buffer.getInt();
        }
    }

    /** @param gaps whether NaN stands for a missing value */
    record Variable(String name, Type type, List<String> dimensions, Map<String, String> attributes, boolean gaps) {}

    /** A file whose records run along a dimension. */
    NetcdfWriter(String recordDimension, int records) {
        this.recordDimension = recordDimension;
        dimensions.put(recordDimension, records);
    }

    void dimension(String name, int length) {
        dimensions.put(name, length);
    }

    /** Adds a variable. Those without records come first, and the values must follow the header in this order, record by record. */
    void add(Variable variable) {
        variables.add(variable);
    }

    void writeHeader(Map<String, String> attributes, OutputStream out) throws IOException {
        out.write(header(attributes, header(attributes, 0).length));
    }

    private byte[] header(Map<String, String> attributes, long start) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.write(new byte[] {'C', 'D', 'F', 2});
        out.writeInt(Objects.requireNonNull(dimensions.get(recordDimension)));
        out.writeInt(DIMENSIONS);
        out.writeInt(dimensions.size());
        for (Map.Entry<String, Integer> dimension : dimensions.entrySet()) {
            text(dimension.getKey(), out);
            out.writeInt(dimension.getKey().equals(recordDimension) ? 0 : dimension.getValue());
        }
        attributes(attributes, Optional.empty(), out);
        out.writeInt(VARIABLES);
        out.writeInt(variables.size());
        long offset = start;
        for (Variable variable : variables) {
            text(variable.name, out);
            out.writeInt(variable.dimensions.size());
            long size = variable.type.bytes;
            for (String dimension : variable.dimensions) {
                out.writeInt(List.copyOf(dimensions.keySet()).indexOf(dimension));
                size *= dimension.equals(recordDimension) ? 1 : Objects.requireNonNull(dimensions.get(dimension));
            }
            attributes(variable.attributes, Optional.of(variable.type).filter(any -> variable.gaps), out);
            out.writeInt(variable.type.code);
            out.writeInt((int) Math.min(size, 0xffff_ffffL));
            out.writeLong(offset);
            offset += size;
        }
        return bytes.toByteArray();
    }

    private static void attributes(Map<String, String> texts, Optional<Type> fill, DataOutputStream out)
            throws IOException {
        out.writeInt(ATTRIBUTES);
        out.writeInt(texts.size() + (fill.isPresent() ? 1 : 0));
        for (Map.Entry<String, String> attribute : new TreeMap<>(texts).entrySet()) {
            text(attribute.getKey(), out);
            out.writeInt(CHARACTERS);
            text(attribute.getValue(), out);
        }
        if (fill.isPresent()) {
            text("_FillValue", out);
            out.writeInt(fill.get().code);
            out.writeInt(1);
            out.write(fill.get().encode(Double.NaN));
        }
    }

    private static void text(String text, DataOutputStream out) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
        out.write(new byte[Math.floorMod(-bytes.length, Integer.BYTES)]);
    }
}
