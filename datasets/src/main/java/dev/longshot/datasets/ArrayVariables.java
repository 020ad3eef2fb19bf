package dev.longshot.datasets;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;

/** NumPy's arrays as variables with unnamed dimensions. A .npy file in C order is read in pieces, so it may be of any size. */
final class ArrayVariables {
    private static final String NAME = "array";

    private ArrayVariables() {}

    /** What the reader makes of the arrays while the file is open, or nothing if the file is of another kind. */
    static <T> Optional<T> read(Path file, Function<Catalogue, T> reader) {
        if (ArrayFile.isZip(file) && !Workbook.is(file)) {
            Npz archive = Npz.read(file, any -> true, 2);
            return Optional.of(reader.apply(new Catalogue(
                    file,
                    Npz.arrayNames(file).stream()
                            .map(name -> held(name, archive.array(name)))
                            .toList())));
        }
        if (!Npy.opensWithMagic(ArrayFile.start(file))) {
            return Optional.empty();
        }
        try (FileChannel channel = FileChannel.open(file)) {
            Npy.Header header = Npy.Header.read(Channels.newInputStream(channel));
            long start = channel.position();
            long[] lengths =
                    header.shape().stream().mapToLong(Double::longValue).toArray();
            Variable variable = header.fortran()
                    ? held(NAME, Npy.read(file, 2))
                    : variable(
                            NAME,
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
