package dev.longshot.datasets;

import io.jhdf.AttributeImpl;
import io.jhdf.Constants;
import io.jhdf.ObjectHeader;
import io.jhdf.Utils;
import io.jhdf.api.Attribute;
import io.jhdf.api.Node;
import io.jhdf.btree.BTreeV2;
import io.jhdf.btree.record.AttributeNameForIndexedAttributesRecord;
import io.jhdf.btree.record.HugeFractalHeapObjectUnfilteredRecord;
import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.object.message.AttributeInfoMessage;
import io.jhdf.object.message.AttributeMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The "fractal heap" in which HDF5 keeps an object's attributes once there are more than eight. jhdf's own reading fails when some are a kilobyte long, as a NetCDF file's history often is.
 */
final class Hdf5AttributeHeap {
    /** The signature and the version, with which the header and each block start. */
    private static final int PREFIX = 5;

    /** The first byte of the identifier of an object that is too large for the blocks. */
    private static final int HUGE = 0x10;

    private final HdfBackingStorage storage;
    private final long hugeIndex;
    private final int blocksInRow;
    private final long firstBlockSize;
    private final long largestBlockSize;
    private final int offsetBytes;
    private final long root;
    private final int rows;

    private Hdf5AttributeHeap(HdfBackingStorage storage, long address) {
        this.storage = storage;
        int lengths = storage.getSizeOfLengths();
        int addresses = storage.getSizeOfOffsets();
        ByteBuffer header = storage.readBufferFromAddress(address, 26 + 12 * lengths + 3 * addresses);
        ChecksumUtils.validateChecksum(header);
        // What is skipped serves only for writing.
        hugeIndex = Utils.readBytesAsUnsignedLong(header.position(PREFIX + 9 + lengths), addresses);
        blocksInRow =
                header.position(header.position() + 9 * lengths + addresses).getChar();
        firstBlockSize = Utils.readBytesAsUnsignedLong(header, lengths);
        largestBlockSize = Utils.readBytesAsUnsignedLong(header, lengths);
        offsetBytes = (header.getChar() + Byte.SIZE - 1) / Byte.SIZE;
        root = Utils.readBytesAsUnsignedLong(header.position(header.position() + Character.BYTES), addresses);
        rows = header.getChar();
    }

    /** All attributes of a group or a dataset, whether they are in its header or in a heap. */
    static Map<String, Attribute> attributes(HdfBackingStorage storage, Node node) {
        ObjectHeader header = ObjectHeader.readObjectHeader(storage, node.getAddress());
        List<AttributeMessage> messages = new ArrayList<>(header.getMessagesOfType(AttributeMessage.class));
        for (AttributeInfoMessage info : header.getMessagesOfType(AttributeInfoMessage.class)) {
            if (info.getFractalHeapAddress() != Constants.UNDEFINED_ADDRESS) {
                Hdf5AttributeHeap heap = new Hdf5AttributeHeap(storage, info.getFractalHeapAddress());
                new BTreeV2<AttributeNameForIndexedAttributesRecord>(storage, info.getAttributeNameBTreeAddress())
                        .getRecords()
                        .forEach(entry -> messages.add(
                                new AttributeMessage(heap.object(entry.getHeapId()), storage, entry.getFlags())));
            }
        }
        return messages.stream()
                .collect(Collectors.toMap(
                        AttributeMessage::getName, message -> new AttributeImpl(storage, node, message)));
    }

    private ByteBuffer object(ByteBuffer identifier) {
        ByteBuffer id = identifier.slice().order(ByteOrder.LITTLE_ENDIAN);
        if (id.get() == HUGE) {
            long key = Utils.readBytesAsUnsignedLong(id, id.remaining());
            HugeFractalHeapObjectUnfilteredRecord huge = new BTreeV2<HugeFractalHeapObjectUnfilteredRecord>(
                            storage, hugeIndex)
                    .getRecords().stream()
                            .filter(entry -> entry.getId() == key)
                            .findFirst()
                            .orElseThrow();
            return storage.readBufferFromAddress(huge.getAddress(), Math.toIntExact(huge.getLength()));
        }
        long offset = Utils.readBytesAsUnsignedLong(id, offsetBytes);
        return storage.readBufferFromAddress(addressOf(offset), Utils.readBytesAsUnsignedInt(id, id.remaining()));
    }

    /** The root is the only block, or else a table of blocks, whose size doubles from the third row on. */
    private long addressOf(long offset) {
        if (rows == 0) {
            return root + offset;
        }
        int addresses = storage.getSizeOfOffsets();
        long rest = offset;
        for (int row = 0; row < rows; row++) {
            long size = firstBlockSize << Math.max(0, row - 1);
            if (size <= largestBlockSize && rest < size * blocksInRow) {
                long entry =
                        root + PREFIX + addresses + offsetBytes + ((long) row * blocksInRow + rest / size) * addresses;
                return Utils.readBytesAsUnsignedLong(storage.readBufferFromAddress(entry, addresses), addresses)
                        + rest % size;
            }
            rest -= size * blocksInRow;
        }
        throw new UnsupportedHdfException("so many attributes on one object");
    }
}
