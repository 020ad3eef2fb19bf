package dev.longshot.datasets;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Optional;

/** Numbers that lie one after another in a file, cut into pieces of at most a megabyte. */
final class ContiguousChunks implements Chunks {
    private static final int MOST_BYTES = 1 << 20;

    private final FileChannel channel;
    private final long start;
    private final long[] lengths;
    private final long[] byteStrides;
    private final int[] shape;
    private final int width;

    /**
     * Describes the numbers, and reads none.
     *
     * @param width the bytes of one number
     * @param recordBytes the distance between neighbours along the first axis if other variables lie between, or else 0
     */
    ContiguousChunks(FileChannel channel, long start, long[] lengths, int width, long recordBytes) {
        this.channel = channel;
        this.start = start;
        this.lengths = lengths;
        this.width = width;
        byteStrides = new long[lengths.length];
        shape = new int[lengths.length];
        long stride = width;
        for (int axis = lengths.length - 1; axis >= 0; axis--) {
            boolean interleaved = axis == 0 && recordBytes > stride;
            byteStrides[axis] = interleaved ? recordBytes : stride;
            shape[axis] = interleaved ? 1 : (int) Math.max(1, Math.min(lengths[axis], MOST_BYTES / stride));
            stride *= Math.max(1, lengths[axis]);
        }
    }

    /** Exactly these bytes of a file. */
    static ByteBuffer bytes(FileChannel channel, long position, int length) throws IOException {
        if (position < 0 || length < 0 || position > channel.size() - length) {
            throw new EOFException("some of its values lie past its end");
        }
        ByteBuffer bytes = ByteBuffer.allocate(length);
        while (bytes.hasRemaining()) {
            if (channel.read(bytes, position + bytes.position()) < 0) {
                throw new EOFException("it shrank while it was read");
            }
        }
        return bytes.flip();
    }

    @Override
    public int[] shape() {
        return shape;
    }

    @Override
    public Optional<ByteBuffer> read(long[] origin) throws IOException {
        long position = start;
        int size = width;
        for (int axis = 0; axis < origin.length; axis++) {
            position += origin[axis] * byteStrides[axis];
            size *= (int) Math.min(shape[axis], lengths[axis] - origin[axis]);
        }
        return Optional.of(bytes(channel, position, size));
    }
}
