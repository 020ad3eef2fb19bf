package dev.longshot.datasets;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.apache.commons.io.function.IOSupplier;

/**
 * The header of a classic NetCDF file, after Unidata's "File Format Specifications": CDF-1, CDF-2 with its 64-bit offsets, and CDF-5 with its 64-bit sizes. Everything is big-endian. The variables along the unlimited dimension are interleaved, one record of each at a time.
 */
final class ClassicNetcdf {
    private static final int DIMENSIONS = 10;
    private static final int VARIABLES = 11;
    private static final int ATTRIBUTES = 12;
    private static final int CHARACTERS = 2;
    private static final int ALIGNMENT = 4;
    private static final int MAX_RANK = 1_024;

    /** The count of records in a file that was written as a stream. */
    private static final long UNCOUNTED = -1;

    private final FileChannel channel;
    private final long size;
    private final DataInputStream in;
    private final int version;

    /** A variable as the header lists it. The unlimited dimension has the length 0 there. */
    private record Entry(
            String name, List<Variable.Dimension> dimensions, Attributes attributes, int type, long start) {
        boolean hasRecords() {
            return !dimensions.isEmpty() && dimensions.get(0).length() == 0;
        }

        /** Of all values, or of one record. The header's own figure is not used, since it overflows at 4 GB. */
        long bytes() throws EOFException {
            return dimensions.stream()
                    .skip(hasRecords() ? 1 : 0)
                    .mapToLong(Variable.Dimension::length)
                    .reduce(numberType(type).width(), Math::multiplyExact);
        }
    }

    private ClassicNetcdf(FileChannel channel) throws IOException {
        this.channel = channel;
        size = channel.size();
        in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(channel.position(0))));
        version = in.readInt() & 0xff;
    }

    static boolean opensWithMagic(byte[] start) {
        // The letters are followed by the version, as a byte.
        return new String(start, StandardCharsets.ISO_8859_1).matches("(?s)CDF[\\x01\\x02\\x05].*");
    }

    static List<Variable> variables(FileChannel channel) throws IOException {
        try {
            return new ClassicNetcdf(channel).read();
        } catch (ArithmeticException overflow) {
            throw new EOFException("its header claims sizes that no file can have");
        }
    }

    private List<Variable> read() throws IOException {
        long counted = version == 5 ? in.readLong() : in.readInt();
        List<Variable.Dimension> dimensions = new ArrayList<>();
        for (int left = listLength(DIMENSIONS); left > 0; left--) {
            String name = name();
            dimensions.add(new Variable.Dimension(name, name, number()));
        }
        attributes();
        List<Entry> entries = new ArrayList<>();
        for (int left = listLength(VARIABLES); left > 0; left--) {
            entries.add(entry(dimensions));
        }
        requireOrder(entries);
        List<Entry> interleaved = entries.stream().filter(Entry::hasRecords).toList();
        long recordBytes = 0;
        for (Entry entry : interleaved) {
            // The records of a lone variable are not padded.
            recordBytes =
                    Math.addExact(recordBytes, entry.bytes() + (interleaved.size() == 1 ? 0 : padding(entry.bytes())));
        }
        long records = counted == UNCOUNTED && recordBytes > 0
                ? (size - interleaved.get(0).start() + recordBytes - 1) / recordBytes
                : counted;
        if (records < 0 && !interleaved.isEmpty()) {
            throw damaged();
        }
        List<Variable> variables = new ArrayList<>();
        for (Entry entry : entries) {
            variables.add(entry.hasRecords() ? variable(entry, records, recordBytes) : variable(entry, 1, 0));
        }
        return variables;
    }

    /** The fixed variables lie in the header's order, and the records follow. Otherwise one has overwritten another. */
    private static void requireOrder(List<Entry> entries) throws EOFException {
        long end = 0;
        for (Entry entry :
                entries.stream().sorted(Comparator.comparing(Entry::hasRecords)).toList()) {
            if (entry.start() < end) {
                throw new EOFException("the values of '" + entry.name() + "' overlap those of another variable");
            }
            end = Math.addExact(entry.start(), entry.bytes());
        }
    }

    private Variable variable(Entry entry, long records, long recordBytes) throws IOException {
        long end = Math.addExact(
                entry.start(), Math.addExact(Math.multiplyExact(records - 1, recordBytes), entry.bytes()));
        if (records > 0 && end > size) {
            throw new EOFException("'" + entry.name() + "' ends at byte " + end + ", and there are " + size);
        }
        List<Variable.Dimension> dimensions = entry.dimensions().stream()
                .map(listed ->
                        listed.length() == 0 ? new Variable.Dimension(listed.name(), listed.key(), records) : listed)
                .toList();
        if (entry.type() == CHARACTERS) {
            return new Variable(entry.name(), dimensions, entry.attributes(), new Variable.Text());
        }
        long[] lengths = dimensions.isEmpty()
                ? new long[] {1}
                : dimensions.stream().mapToLong(Variable.Dimension::length).toArray();
        NumberType type = numberType(entry.type());
        IOSupplier<Chunks> chunks =
                () -> new ContiguousChunks(channel, entry.start(), lengths, type.width(), recordBytes);
        OptionalDouble fill = type.netcdfFill();
        Variable.Content numbers = new Variable.Numbers(type, ByteOrder.BIG_ENDIAN, fill, chunks);
        return new Variable(entry.name(), dimensions, entry.attributes(), numbers);
    }

    private Entry entry(List<Variable.Dimension> known) throws IOException {
        String name = name();
        List<Variable.Dimension> dimensions = new ArrayList<>();
        for (int left = count(ALIGNMENT); left > 0; left--) {
            long id = number();
            if (id >= known.size()
                    || dimensions.size() == MAX_RANK
                    || (known.get((int) id).length() == 0 && !dimensions.isEmpty())) {
                throw damaged();
            }
            dimensions.add(known.get((int) id));
        }
        Attributes attributes = attributes();
        int type = in.readInt();
        in.skipNBytes(version == 5 ? Long.BYTES : Integer.BYTES);
        return new Entry(name, dimensions, attributes, type, version == 1 ? number() : in.readLong());
    }

    private Attributes attributes() throws IOException {
        Map<String, Attributes.Value> found = new HashMap<>();
        for (int left = listLength(ATTRIBUTES); left > 0; left--) {
            String name = name();
            int code = in.readInt();
            NumberType type = numberType(code);
            int count = count(type.width());
            byte[] bytes = padded(count * type.width());
            found.put(
                    name,
                    code == CHARACTERS
                            ? new Attributes.Text(new String(bytes, StandardCharsets.UTF_8))
                            : Attributes.Numbers.read(type, ByteBuffer.wrap(bytes), count));
        }
        return new Attributes(found);
    }

    private int listLength(int tag) throws IOException {
        int found = in.readInt();
        int length = count(ALIGNMENT);
        if (found != tag && (found != 0 || length != 0)) {
            throw damaged();
        }
        return length;
    }

    private String name() throws IOException {
        return new String(padded(count(1)), StandardCharsets.UTF_8);
    }

    private byte[] padded(int length) throws IOException {
        byte[] bytes = new byte[length];
        in.readFully(bytes);
        in.skipNBytes(padding(length));
        return bytes;
    }

    /** A count of things of at least this many bytes each, which the file must have room for. */
    private int count(int bytesEach) throws IOException {
        long count = number();
        if (count > Math.min(size, Integer.MAX_VALUE) / bytesEach) {
            throw damaged();
        }
        return (int) count;
    }

    private long number() throws IOException {
        long number = version == 5 ? in.readLong() : Integer.toUnsignedLong(in.readInt());
        if (number < 0) {
            throw damaged();
        }
        return number;
    }

    private static int padding(long length) {
        return Math.floorMod(-length, ALIGNMENT);
    }

    private static NumberType numberType(int code) throws EOFException {
        return switch (code) {
            case 1 -> NumberType.I1;
            case CHARACTERS, 7 -> NumberType.U1;
            case 3 -> NumberType.I2;
            case 4 -> NumberType.I4;
            case 5 -> NumberType.F4;
            case 6 -> NumberType.F8;
            case 8 -> NumberType.U2;
            case 9 -> NumberType.U4;
            case 10 -> NumberType.I8;
            case 11 -> NumberType.U8;
            default -> throw damaged();
        };
    }

    private static EOFException damaged() {
        return new EOFException("its NetCDF header makes no sense");
    }
}
