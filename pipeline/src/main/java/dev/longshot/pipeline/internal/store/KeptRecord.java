package dev.longshot.pipeline.internal.store;

import dev.longshot.datasets.DataFileException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.apache.commons.io.IOUtils;

/**
 * One record of a checkpoint file, in the layout that docs/output-files.md gives. It holds numbers alone, so reading it runs no code.
 *
 * @param key the piece of work that it belongs to
 * @param seconds how long its stage had run, over all attempts
 */
public record KeptRecord(long key, double seconds, List<double[]> arrays) {
    /** The letters LSCK, which start every record. */
    static final int MARK = 0x4c53434b;

    private static final int FORMAT = 1;
    private static final int HEADER = 32;
    private static final int CHUNK = 1 << 16;

    /** Its bytes in a file. */
    long size() {
        return HEADER + payload() + 2 * Integer.BYTES;
    }

    void write(OutputStream out) throws IOException {
        CheckedOutputStream checked = new CheckedOutputStream(out, new CRC32());
        WritableByteChannel channel = Channels.newChannel(checked);
        ByteBuffer bytes = ByteBuffer.allocate((int) Math.min(CHUNK, size()));
        bytes.putInt(MARK).putInt(FORMAT).putLong(key).putDouble(seconds).putLong(payload());
        bytes.putInt(checksum(bytes.array()));
        for (double[] array : arrays) {
            room(Integer.BYTES, bytes, channel).putInt(array.length);
            for (double value : array) {
                room(Double.BYTES, bytes, channel).putDouble(value);
            }
        }
        channel.write(bytes.flip());
        out.write(bytes.clear().putInt((int) checked.getChecksum().getValue()).array(), 0, Integer.BYTES);
    }

    /**
     * The record at a stream's position; nothing if it is cut short or altered.
     *
     * @param available the bytes that are left in the file
     */
    static Optional<KeptRecord> read(InputStream stream, long available, Path file) throws IOException {
        CheckedInputStream in = new CheckedInputStream(stream, new CRC32());
        ByteBuffer header = ByteBuffer.wrap(in.readNBytes(HEADER + Integer.BYTES));
        if (header.limit() < HEADER + Integer.BYTES
                || header.getInt() != MARK
                || header.getInt(HEADER) != checksum(header.array())) {
            return Optional.empty();
        }
        int format = header.getInt();
        if (format > FORMAT) {
            throw new DataFileException(
                    file,
                    "it has format " + format + ", and this Longshot reads up to " + FORMAT + "; use a newer Longshot");
        }
        long key = header.getLong();
        double seconds = header.getDouble();
        long left = header.getLong();
        if (left > available - HEADER - 2 * Integer.BYTES) {
            return Optional.empty();
        }
        List<double[]> arrays = new ArrayList<>();
        while (left >= Integer.BYTES) {
            int length = take(in, Integer.BYTES).getInt();
            left -= Integer.BYTES + (long) Double.BYTES * length;
            if (length < 0 || left < 0) {
                return Optional.empty();
            }
            double[] array = new double[length];
            for (int first = 0; first < length; first += CHUNK) {
                int count = Math.min(CHUNK, length - first);
                take(in, count * Double.BYTES).asDoubleBuffer().get(array, first, count);
            }
            arrays.add(array);
        }
        int expected = (int) in.getChecksum().getValue();
        return left == 0 && take(in, Integer.BYTES).getInt() == expected
                ? Optional.of(new KeptRecord(key, seconds, arrays))
                : Optional.empty();
    }

    private long payload() {
        long bytes = 0;
        for (double[] array : arrays) {
            bytes += Integer.BYTES + (long) Double.BYTES * array.length;
        }
        return bytes;
    }

    private static ByteBuffer room(int needed, ByteBuffer bytes, WritableByteChannel out) throws IOException {
        if (bytes.remaining() < needed) {
            out.write(bytes.flip());
            bytes.clear();
        }
        return bytes;
    }

    private static ByteBuffer take(InputStream in, int count) throws IOException {
        return ByteBuffer.wrap(IOUtils.toByteArray(in, count));
    }

    private static int checksum(byte[] header) {
        CRC32 checksum = new CRC32();
        checksum.update(header, 0, HEADER);
        return (int) checksum.getValue();
    }
}
