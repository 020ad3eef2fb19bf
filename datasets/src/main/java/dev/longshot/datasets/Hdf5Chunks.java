package dev.longshot.datasets;

import io.jhdf.Constants;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.btree.BTreeV1;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.DatasetInfo;
import io.jhdf.dataset.chunked.indexing.BTreeIndex;
import io.jhdf.dataset.chunked.indexing.ChunkImpl;
import io.jhdf.dataset.chunked.indexing.ExtensibleArrayIndex;
import io.jhdf.dataset.chunked.indexing.FixedArrayIndex;
import io.jhdf.dataset.chunked.indexing.ImplicitChunkIndex;
import io.jhdf.dataset.chunked.indexing.SingleChunkIndex;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.object.message.DataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessage;
import io.jhdf.object.message.DataLayoutMessage.ChunkedDataLayoutMessageV4;
import io.jhdf.object.message.DataLayoutMessage.ContiguousDataLayoutMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The stored numbers of an HDF5 dataset. jhdf finds the chunks, but its own reading of them is not used: it gives zeros for those that were never written, and misplaces those of some datasets that can grow.
 */
final class Hdf5Chunks implements Chunks {
    private final FileChannel channel;
    private final HdfBackingStorage storage;
    private final int[] shape;
    private final int chunkBytes;
    private final Hdf5Filters filters;
    private final Map<LongBuffer, Chunk> byOrigin = new HashMap<>();

    private Hdf5Chunks(FileChannel channel, HdfBackingStorage storage, DatasetBase dataset, int[] shape)
            throws IOException {
        this.channel = channel;
        this.storage = storage;
        this.shape = shape;
        chunkBytes = Arrays.stream(shape).reduce(dataset.getDataType().getSize(), Math::multiplyExact);
        if (shape.length != dataset.getDimensionsAsLong().length
                || Arrays.stream(shape).anyMatch(length -> length < 1)) {
            throw new EOFException("the chunks of '" + dataset.getName() + "' do not fit its shape");
        }
        filters = Hdf5Filters.of(dataset, chunkBytes);
        for (Chunk chunk : index(dataset)) {
            if (chunk.getAddress() != Constants.UNDEFINED_ADDRESS) {
                byOrigin.put(LongBuffer.wrap(chunk.getChunkOffset()), chunk);
            }
        }
    }

    static Chunks of(FileChannel channel, HdfBackingStorage storage, DatasetBase dataset) throws IOException {
        if (dataset instanceof ChunkedDataset chunked) {
            return new Hdf5Chunks(channel, storage, dataset, chunked.getChunkDimensions());
        }
        long[] lengths = dataset.isScalar() ? new long[] {1} : dataset.getDimensionsAsLong();
        if (dataset.getHeader().getMessageOfType(DataLayoutMessage.class)
                instanceof ContiguousDataLayoutMessage layout) {
            if (layout.getAddress() == Constants.UNDEFINED_ADDRESS) {
                return new Whole(Arrays.stream(lengths).mapToInt(unused -> 1).toArray(), Optional.empty());
            }
            // The oldest layouts state no size.
            if (layout.getSize() >= 0 && layout.getSize() != dataset.getSizeInBytes()) {
                throw sizeMismatch(dataset);
            }
            long start = storage.getUserBlockSize() + layout.getAddress();
            return new ContiguousChunks(
                    channel, start, lengths, dataset.getDataType().getSize(), 0);
        }
        ByteBuffer compact = dataset.getDataBuffer();
        if (compact.remaining() != dataset.getSizeInBytes()) {
            throw sizeMismatch(dataset);
        }
        return new Whole(Arrays.stream(lengths).mapToInt(Math::toIntExact).toArray(), Optional.of(compact));
    }

    private static EOFException sizeMismatch(Dataset dataset) {
        return new EOFException("the size of '" + dataset.getName() + "' does not fit its shape");
    }

    @Override
    public int[] shape() {
        return shape;
    }

    @Override
    public Optional<ByteBuffer> read(long[] origin) throws IOException {
        Chunk chunk = byOrigin.get(LongBuffer.wrap(origin));
        if (chunk == null) {
            return Optional.empty();
        }
        long start = storage.getUserBlockSize() + chunk.getAddress();
        byte[] stored = ContiguousChunks.bytes(channel, start, chunk.getSize()).array();
        return Optional.of(ByteBuffer.wrap(Hdf5.guarded(() -> filters.undo(stored, chunk.getFilterMask()))));
    }

    private Collection<Chunk> index(DatasetBase dataset) throws IOException {
        DataLayoutMessage message = dataset.getHeader().getMessageOfType(DataLayoutMessage.class);
        if (message instanceof ChunkedDataLayoutMessage old) {
            return old.getBTreeAddress() == Constants.UNDEFINED_ADDRESS
                    ? List.of()
                    : BTreeV1.createDataBTree(storage, old.getBTreeAddress(), shape.length)
                            .getChunks();
        }
        ChunkedDataLayoutMessageV4 layout = (ChunkedDataLayoutMessageV4) message;
        if (layout.getAddress() == Constants.UNDEFINED_ADDRESS) {
            return List.of();
        }
        // This layout can leave the chunks at the edges unfiltered, by a flag that jhdf does not show.
        if (filters.onlyShuffle()
                && IntStream.range(0, shape.length)
                        .anyMatch(axis -> dataset.getDimensionsAsLong()[axis] % shape[axis] != 0)) {
            throw new UnsupportedHdfException("shuffling without compression, in the newer layout of chunks");
        }
        try {
            return Hdf5.guarded(() -> newerIndex(dataset, layout));
        } catch (EOFException unread) {
            // jhdf fails in the same way on an index that is whole, but has pages that were never used.
            throw new IOException(
                    "the index of the chunks of '" + dataset.getName()
                            + "' cannot be read; unless the file is damaged, save it without libver='latest'",
                    unread);
        }
    }

    private Collection<Chunk> newerIndex(DatasetBase dataset, ChunkedDataLayoutMessageV4 layout) throws IOException {
        long address = layout.getAddress();
        // Chunks are numbered in the grid of the largest shape that the dataset may grow to.
        DatasetInfo largest = new DatasetInfo(chunkBytes, dataset.getMaxSize(), shape);
        return switch (layout.getIndexingType()) {
            case ChunkedDataLayoutMessageV4.SINGLE_CHUNK_INDEX -> new SingleChunkIndex(layout, largest).getAllChunks();
            case ChunkedDataLayoutMessageV4.IMPLICIT_INDEX -> new ImplicitChunkIndex(address, largest).getAllChunks();
            case ChunkedDataLayoutMessageV4.FIXED_ARRAY_INDEX ->
                new FixedArrayIndex(storage, address, largest).getAllChunks();
            case ChunkedDataLayoutMessageV4.EXTENSIBLE_ARRAY_INDEX -> extensible(dataset, address);
            default -> new BTreeIndex(storage, address, largest).getAllChunks();
        };
    }

    /**
     * The chunks of a dataset with one unlimited axis, which is the slowest in their numbering. jhdf lists them in order but drops the gaps, so their places are known only if there are no gaps.
     */
    private List<Chunk> extensible(DatasetBase dataset, long address) throws IOException {
        long[] lengths = dataset.getDimensionsAsLong();
        long[] grid = IntStream.range(0, shape.length)
                .mapToLong(axis -> (lengths[axis] + shape[axis] - 1) / shape[axis])
                .toArray();
        long expected = Arrays.stream(grid).reduce(1, Math::multiplyExact);
        List<Chunk> listed = List.copyOf(new ExtensibleArrayIndex(
                        storage, address, new DatasetInfo(chunkBytes, new long[] {expected}, new int[] {1}))
                .getAllChunks());
        if (listed.size() != expected) {
            throw new IOException("only " + listed.size() + " of the " + expected + " chunks of '" + dataset.getName()
                    + "' can be found; write all its values, or save it without libver='latest'");
        }
        int unlimited = ArrayUtils.indexOf(dataset.getMaxSize(), -1);
        List<Chunk> placed = new ArrayList<>();
        for (Chunk chunk : listed) {
            long rest = placed.size();
            long[] origin = new long[shape.length];
            for (int axis = shape.length - 1; axis >= 0; axis--) {
                if (axis != unlimited) {
                    origin[axis] = rest % grid[axis] * shape[axis];
                    rest /= grid[axis];
                }
            }
            origin[unlimited] = rest * shape[unlimited];
            placed.add(new ChunkImpl(chunk.getAddress(), chunk.getSize(), origin, chunk.getFilterMask()));
        }
        return placed;
    }
}
