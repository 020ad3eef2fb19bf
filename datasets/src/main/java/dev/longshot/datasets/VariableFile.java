package dev.longshot.datasets;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/** Opens an HDF5 or NetCDF file. The kind is told from the content. */
final class VariableFile {
    private static final ByteBuffer HDF5_MAGIC =
            ByteBuffer.wrap(new byte[] {(byte) 0x89, 'H', 'D', 'F', '\r', '\n', 0x1a, '\n'});

    /** HDF5 may follow a block of the user's, of this many bytes times a power of 2. */
    private static final int LEAST_USER_BLOCK = 512;

    private VariableFile() {}

    /** What the reader makes of the variables while the file is open, or nothing if the file is of another kind. */
    static <T> Optional<T> read(Path file, Function<Catalogue, T> reader) {
        if (!Files.isRegularFile(file)) {
            return Optional.empty();
        }
        byte[] start = ArrayFile.start(file);
        if (Npy.opensWithMagic(start) || ArrayFile.isZip(file)) {
            return Optional.empty();
        }
        try (FileChannel channel = FileChannel.open(file)) {
            if (ClassicNetcdf.opensWithMagic(start)) {
                return Optional.of(reader.apply(new Catalogue(file, ClassicNetcdf.variables(channel))));
            }
            int length = HDF5_MAGIC.capacity();
            for (long at = 0; at + length <= channel.size(); at = Math.max(LEAST_USER_BLOCK, 2 * at)) {
                if (ContiguousChunks.bytes(channel, at, length).equals(HDF5_MAGIC)) {
                    return Optional.of(reader.apply(new Catalogue(file, Hdf5.variables(channel, at))));
                }
            }
            return Optional.empty();
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }
}
