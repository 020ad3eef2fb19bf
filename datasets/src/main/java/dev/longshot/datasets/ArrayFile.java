package dev.longshot.datasets;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Arrays from a .npy or .npz file. The kind is told from the content. */
final class ArrayFile {
    /** The array as it is read, and the rows or columns that it is cut into. */
    private static final int COPIES = 2;

    private ArrayFile() {}

    /** The array, or nothing if the file is of neither kind. A name is needed only for an archive of several. */
    static Optional<NumericArray> read(Path file, @Nullable String arrayName) {
        if (isZip(file) && !Workbook.is(file)) {
            String name = choose(file, Npz.arrayNames(file), arrayName);
            return Optional.of(Npz.read(file, name::equals, COPIES).array(name));
        }
        if (arrayName != null) {
            throw new DataFileException(
                    file, "an array was named, but this is not a .npz archive, nor an HDF5 or NetCDF file");
        }
        boolean npy = Npy.opensWithMagic(start(file))
                || file.toString().toLowerCase(Locale.ROOT).endsWith(".npy");
        return npy ? Optional.of(Npy.read(file, COPIES)) : Optional.empty();
    }

    static boolean isZip(Path file) {
        byte[] start = start(file);
        return start.length > 2 && start[0] == 'P' && start[1] == 'K' && start[2] < ' ';
    }

    static List<? extends ZipEntry> entries(ZipFile zip) throws ZipException {
        try {
            return zip.stream().toList();
        } catch (IllegalArgumentException undecodable) {
            throw new ZipException("its list of entries cannot be read");
        }
    }

    static byte[] start(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(8);
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    private static String choose(Path file, List<String> names, @Nullable String wanted) {
        if (names.isEmpty()) {
            throw new DataFileException(
                    file, "this archive holds no NumPy array; if it is a workbook, save it as .xlsx or CSV");
        }
        if (wanted == null && names.size() > 1) {
            throw new DataFileException(
                    file, "it holds the arrays " + names + "; name the one that is meant, or save it alone");
        }
        if (wanted != null && !names.contains(wanted)) {
            throw new DataFileException(file, "it has no array '" + wanted + "', only " + names);
        }
        return wanted == null ? names.get(0) : wanted;
    }

    /**
     * What a reader makes of the arrays as variables with unnamed dimensions, or nothing if the file is of another kind. A .npy file in C order is read in pieces, so it may be of any size.
     */
    static <T> Optional<T> variables(Path file, Function<Catalogue, T> reader) {
        if (isZip(file) && !Workbook.is(file)) {
            Npz archive = Npz.read(file, any -> true, 2);
            return Optional.of(reader.apply(new Catalogue(
                    file,
                    Npz.arrayNames(file).stream()
                            .map(name -> held(name, archive.array(name)))
                            .toList())));
        }
        if (!Npy.opensWithMagic(start(file))) {
            return Optional.empty();
        }
        try (FileChannel channel = FileChannel.open(file)) {
            Npy.Header header = Npy.Header.read(Channels.newInputStream(channel));
            long start = channel.position();
            long[] lengths =
                    header.shape().stream().mapToLong(Double::longValue).toArray();
            Variable variable = header.fortran()
                    ? held("array", Npy.read(file, 2))
                    : variable(
                            "array",
                            lengths,
                            header.type(),
                            header.order(),
                            new ContiguousChunks(
                                    channel, start, lengths, header.type().width(), 0));
            return Optional.of(reader.apply(new Catalogue(file, List.of(variable))));
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    /** Each row is a chunk. */
    private static Variable held(String name, NumericArray array) {
        long[] lengths = array.shape().isEmpty()
                ? new long[] {1}
                : array.shape().stream().mapToLong(length -> length).toArray();
        int[] shape = IntStream.range(0, lengths.length)
                .map(axis -> axis == lengths.length - 1 ? (int) lengths[axis] : 1)
                .toArray();
        return variable(name, lengths, NumberType.F8, ByteOrder.BIG_ENDIAN, new Chunks() {
            @Override
            public int[] shape() {
                return shape;
            }

            @Override
            public Optional<ByteBuffer> read(long[] origin) {
                long first = 0;
                for (int axis = 0; axis < origin.length; axis++) {
                    first = first * lengths[axis] + origin[axis];
                }
                ByteBuffer bytes = ByteBuffer.allocate(shape[shape.length - 1] * Double.BYTES);
                bytes.asDoubleBuffer().put(array.values(), (int) first, shape[shape.length - 1]);
                return Optional.of(bytes);
            }
        });
    }

    private static Variable variable(String name, long[] lengths, NumberType type, ByteOrder order, Chunks chunks) {
        return new Variable(
                name,
                Arrays.stream(lengths).mapToObj(Variable.Dimension::unnamed).toList(),
                Attributes.NONE,
                new Variable.Numbers(type, order, OptionalDouble.empty(), () -> chunks));
    }
}
