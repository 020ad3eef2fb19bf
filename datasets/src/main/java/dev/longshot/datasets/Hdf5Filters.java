package dev.longshot.datasets;

import io.jhdf.dataset.DatasetBase;
import io.jhdf.filter.ByteShuffleFilter;
import io.jhdf.filter.LzfFilter;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.object.message.FilterPipelineMessage.FilterInfo;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;

/**
 * Undoes what HDF5 did to a chunk before storing it. jhdf's own pipeline is not used: it checks no checksum, and it also undoes the filters that a chunk skipped.
 *
 * @param applied in the order of writing
 * @param chunkBytes the size of a chunk before them
 */
record Hdf5Filters(String dataset, List<FilterInfo> applied, int chunkBytes) {
    private static final int GZIP = 1;
    private static final int SHUFFLE = 2;
    private static final int FLETCHER32 = 3;
    private static final int LZF = 32_000;
    private static final int FLETCHER_MODULUS = 65_535;

    static Hdf5Filters of(DatasetBase dataset, int chunkBytes) throws IOException {
        List<FilterInfo> applied = dataset.getHeader().getMessagesOfType(FilterPipelineMessage.class).stream()
                .flatMap(message -> message.getFilters().stream())
                .toList();
        for (FilterInfo filter : applied) {
            if (!Set.of(GZIP, SHUFFLE, FLETCHER32, LZF).contains(filter.getId())) {
                throw new IOException("'" + dataset.getName() + "' is stored with the filter " + nameOf(filter)
                        + ", and only gzip (zlib), lzf, shuffle and fletcher32 can be read; save it with one of those");
            }
        }
        return new Hdf5Filters(dataset.getName(), applied, chunkBytes);
    }

    private static String nameOf(FilterInfo filter) {
        return switch (filter.getId()) {
            case 4 -> "szip";
            case 5 -> "nbit";
            case 6 -> "scaleoffset";
            default -> filter.getId() + " (" + filter.getName().split(";", -1)[0] + ")";
        };
    }

    boolean onlyShuffle() {
        return applied.size() == 1 && applied.get(0).getId() == SHUFFLE;
    }

    /** The chunk's values. A filter is skipped where it does not pay, as compression on noise. */
    byte[] undo(byte[] stored, BitSet skipped) throws IOException {
        byte[] bytes = stored;
        for (int place = applied.size() - 1; place >= 0; place--) {
            if (!skipped.get(place)) {
                FilterInfo filter = applied.get(place);
                bytes = switch (filter.getId()) {
                    case GZIP -> inflated(bytes, sizeBefore(place, skipped));
                    case SHUFFLE -> new ByteShuffleFilter().decode(bytes, filter.getData());
                    case FLETCHER32 -> verified(bytes);
                    default -> expanded(bytes, sizeBefore(place, skipped));
                };
            }
        }
        if (bytes.length != chunkBytes) {
            throw damaged("has the wrong size");
        }
        return bytes;
    }

    /** NetCDF adds its checksum before it compresses, and h5py after. */
    private int sizeBefore(int place, BitSet skipped) {
        return chunkBytes
                + IntStream.range(0, place)
                        .map(earlier ->
                                applied.get(earlier).getId() == FLETCHER32 && !skipped.get(earlier) ? Integer.BYTES : 0)
                        .sum();
    }

    private byte[] inflated(byte[] bytes, int size) throws IOException {
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(bytes))) {
            byte[] plain = new byte[size];
            // Reading to the end is what checks zlib's own checksum.
            if (in.readNBytes(plain, 0, size) < size || in.read() >= 0) {
                throw damaged("has the wrong size");
            }
            return plain;
        } catch (ZipException e) {
            throw damaged("cannot be unpacked");
        }
    }

    private static byte[] expanded(byte[] bytes, int size) {
        // jhdf takes a chunk that did not shrink for one that was not compressed, so that one gets a spare byte.
        return new LzfFilter()
                .decode(bytes.length == size ? Arrays.copyOf(bytes, size + 1) : bytes, new int[] {0, 0, size});
    }

    /** Fletcher's two sums of big-endian 16-bit words follow the bytes, as little-endian numbers. */
    private byte[] verified(byte[] bytes) throws EOFException {
        int length = bytes.length - Integer.BYTES;
        int sum = 0;
        int sumOfSums = 0;
        for (int i = 0; i < length; i += 2) {
            int word =
                    Byte.toUnsignedInt(bytes[i]) << Byte.SIZE | (i + 1 < length ? Byte.toUnsignedInt(bytes[i + 1]) : 0);
            sum = (sum + word) % FLETCHER_MODULUS;
            sumOfSums = (sumOfSums + sum) % FLETCHER_MODULUS;
        }
        ByteBuffer stated = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        if (stated.getChar(length) % FLETCHER_MODULUS != sum
                || stated.getChar(length + Character.BYTES) % FLETCHER_MODULUS != sumOfSums) {
            throw damaged("has a wrong checksum");
        }
        return Arrays.copyOf(bytes, length);
    }

    private EOFException damaged(String how) {
        return new EOFException("a chunk of '" + dataset + "' " + how);
    }
}
