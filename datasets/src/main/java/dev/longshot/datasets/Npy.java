package dev.longshot.datasets;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * NumPy's array format, versions 1 to 3. ND4J's reader is not used: it scrambles Fortran order, aborts the JVM on
 * big-endian files and cannot read compressed archives.
 */
public final class Npy {
    /** The most values that are read in one array. */
    public static final int MAX_VALUES = 250_000_000;

    private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y'};
    private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|=])(f2|f4|f8|[iu][1248])'");
    private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d\\s,L]*)\\)");
    private static final Pattern FORTRAN = Pattern.compile("'fortran_order':\\s*True");
    private static final int MAX_HEADER = 1 << 16;

    /** NumPy's own limit. */
    private static final int MAX_AXES = 64;

    private static final int CHUNK = 1 << 13;

    private Npy() {}

    /**
     * Reads floats or integers of any width, byte order and axis order.
     *
     * @return the values as doubles, the last axis varying fastest; integers beyond 2⁵³ are rounded
     * @throws DataFileException if the file cannot be read, is truncated, does not hold real numbers, or has more
     *     values than {@link #MAX_VALUES} or than memory allows
     */
    public static NumericArray read(Path file) {
        return Heap.guard(file, () -> read(file, 1));
    }

    /** Reads a file of which the caller will hold this many copies at one time, the array itself included. */
    static NumericArray read(Path file, int copies) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(file, in, Files.size(file), copies);
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    /**
     * Writes little-endian doubles in version 1 of the format, and leaves the stream open.
     *
     * @throws IOException if the stream fails
     */
    public static void write(NumericArray array, OutputStream out) throws IOException {
        String axes = array.shape().stream().map(length -> length + ",").collect(Collectors.joining(" "));
        String fields = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + axes + "), }";
        String header = fields + " ".repeat(63 - (MAGIC.length + 4 + fields.length()) % 64) + "\n";
        out.write(MAGIC);
        out.write(new byte[] {1, 0, (byte) header.length(), (byte) (header.length() >> 8)});
        out.write(header.getBytes(StandardCharsets.US_ASCII));
        ByteBuffer bytes = ByteBuffer.allocate(CHUNK * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int first = 0; first < array.values().length; first += CHUNK) {
            int count = Math.min(CHUNK, array.values().length - first);
            bytes.asDoubleBuffer().put(array.values(), first, count);
            out.write(bytes.array(), 0, count * Double.BYTES);
        }
    }

    static boolean opensWithMagic(byte[] start) {
        return start.length >= MAGIC.length && Arrays.equals(start, 0, MAGIC.length, MAGIC, 0, MAGIC.length);
    }

    /** Reads from a stream that is known to hold at most {@code size} bytes. */
    static NumericArray read(Path file, InputStream in, long size, int copies) throws IOException {
        Header header = Header.read(in);
        List<Integer> shape = header.limited();
        int count = shape.stream().reduce(1, (a, b) -> a * b);
        NumberType numbers = header.type();
        int width = numbers.width();
        if ((long) count * width > size) {
            throw new EOFException(
                    "the shape " + shape + " needs " + (long) count * width + " bytes, and there are " + size);
        }

        Heap.require(file, (double) count * Double.BYTES * copies);

        double[] values = new double[count];
        for (int first = 0; first < count; first += CHUNK) {
            ByteBuffer bytes = take(in, Math.min(CHUNK, count - first) * width).order(header.order());
            for (int i = first; i < first + bytes.limit() / width; i++) {
                values[header.fortran() ? fromFortranOrder(i, shape) : i] = numbers.get(bytes, i - first);
            }
        }
        return new NumericArray(shape, values);
    }

    /** What stands before the values. A damaged file may claim lengths that no integer holds. */
    record Header(NumberType type, ByteOrder order, boolean fortran, List<Double> shape) {
        static Header read(InputStream in) throws IOException {
            String header = header(in);
            Matcher type = TYPE.matcher(header);
            if (!type.find()) {
                throw new IOException("the array does not hold plain real numbers; save it after .astype(float)");
            }
            return new Header(
                    NumberType.valueOf(type.group(2).toUpperCase(Locale.ROOT)),
                    type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                    FORTRAN.matcher(header).find(),
                    Npy.shape(header));
        }

        /** The shape, if one array can hold it. */
        List<Integer> limited() throws IOException {
            if (shape.stream().reduce(1.0, (a, b) -> a * Math.max(1, b)) > MAX_VALUES) {
                String axes = shape.stream()
                        .map(length -> String.format(Locale.ROOT, "%.0f", length))
                        .collect(Collectors.joining(", "));
                throw new IOException(
                        "the shape (" + axes + ") is past the limit of " + MAX_VALUES + " values; save fewer");
            }
            return shape.stream().map(Double::intValue).toList();
        }
    }

    private static String header(InputStream in) throws IOException {
        byte[] start = take(in, MAGIC.length + 2).array();
        if (!opensWithMagic(start)) {
            throw new IOException("this is not a NumPy array; save it with numpy.save");
        }
        int length = start[MAGIC.length] == 1
                ? Short.toUnsignedInt(take(in, 2).getShort())
                : take(in, 4).getInt();
        if (length < 0 || length > MAX_HEADER) {
            throw new EOFException("its header claims " + length + " bytes");
        }
        return new String(take(in, length).array(), StandardCharsets.ISO_8859_1);
    }

    private static List<Double> shape(String header) throws IOException {
        Matcher axes = SHAPE.matcher(header);
        if (!axes.find()) {
            throw new EOFException("its header has no shape");
        }
        List<Double> shape = Pattern.compile("\\d+")
                .matcher(axes.group(1))
                .results()
                .map(digits -> Double.valueOf(digits.group()))
                .toList();
        if (shape.size() > MAX_AXES) {
            throw new EOFException("its header claims " + shape.size() + " axes");
        }
        return shape;
    }

    private static ByteBuffer take(InputStream in, int length) throws IOException {
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw new EOFException("it ends in the middle of an array");
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Where a value belongs, given its index with the first axis varying fastest. */
    private static int fromFortranOrder(int index, List<Integer> shape) {
        int rest = index;
        int target = 0;
        for (int length : shape) {
            target = target * length + rest % length;
            rest /= length;
        }
        return target;
    }
}
