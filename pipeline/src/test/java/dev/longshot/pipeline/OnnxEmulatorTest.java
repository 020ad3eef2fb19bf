package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Emulators in ONNX files, which are written here field by field, as onnx.proto numbers them. It fetches ONNX Runtime. */
@Tag("onnx")
class OnnxEmulatorTest {
    private static final String SECTION = "{type: onnx, file: net.onnx, dt: 0.1}";
    private static final int FLOAT = 1;
    private static final int INT64 = 7;
    private static final int DOUBLE = 11;
    private static final int OPEN = -1;

    @TempDir
    Path folder;

    @BeforeAll
    static void allowTheFetch() {
        System.setProperty("longshot.sources", "..");
    }

    private static byte[] varint(int value) {
        return value < 128 ? new byte[] {(byte) value} : joined(new byte[] {(byte) (value | 128)}, varint(value >> 7));
    }

    private static byte[] joined(byte[]... parts) {
        return Arrays.stream(parts).reduce(new byte[0], ArrayUtils::addAll);
    }

    private static byte[] number(int field, int value) {
        return joined(varint(field << 3), varint(value));
    }

    private static byte[] message(int field, byte[]... parts) {
        byte[] content = joined(parts);
        return joined(varint(field << 3 | 2), varint(content.length), content);
    }

    private static byte[] text(int field, String value) {
        return message(field, value.getBytes(StandardCharsets.UTF_8));
    }

    private static byte[] input(String name, int type, int... shape) {
        byte[][] sizes = IntStream.range(0, shape.length)
                .mapToObj(axis -> message(1, shape[axis] == OPEN ? text(2, "n" + axis) : number(1, shape[axis])))
                .toArray(byte[][]::new);
        return message(11, text(1, name), message(2, message(1, number(1, type), message(2, sizes))));
    }

    private static byte[] output(String name, int type) {
        return message(12, text(1, name), message(2, message(1, number(1, type))));
    }

    private static byte[] node(String operator, String output, String... inputs) {
        return message(
                1,
                joined(Arrays.stream(inputs).map(name -> text(1, name)).toArray(byte[][]::new)),
                text(2, output),
                text(4, operator));
    }

    private static double weight(int from, int to) {
        return (float) (Math.sin(1 + from + 5 * to) / 2);
    }

    private static byte[] matrix(String name, int rows, int columns) {
        ByteBuffer values = ByteBuffer.allocate(rows * columns * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.range(0, rows * columns).forEach(k -> values.putFloat((float) weight(k / columns, k % columns)));
        return message(
                5, number(1, rows), number(1, columns), number(2, FLOAT), text(8, name), message(9, values.array()));
    }

    private void write(byte[]... graph) throws IOException {
        Files.write(
                folder.resolve("net.onnx"),
                joined(number(1, 8), message(8, number(2, 17)), message(7, text(2, "test"), joined(graph))));
    }

    private Shell.Reply check(byte[]... graph) throws IOException {
        write(graph);
        return check();
    }

    private Shell.Reply check() throws IOException {
        return new Shell(folder).run("check", GivenEmulator.JOB + "emulator: " + SECTION);
    }

    @ParameterizedTest
    @ValueSource(ints = {OPEN, 1, 7})
    void aLayerGivesItsNumbersWhateverItsBatch(int batch) throws IOException {
        check(
                        input("x", FLOAT, batch, 4),
                        matrix("w", 4, 4),
                        node("MatMul", "h", "x", "w"),
                        node("Tanh", "y", "h"),
                        output("y", FLOAT))
                .succeeded();
        GivenEmulator.of(folder, SECTION)
                .assertApplies(
                        x -> IntStream.range(0, 4)
                                .mapToDouble(to -> Math.tanh(IntStream.range(0, 4)
                                        .mapToDouble(from -> x[from] * weight(from, to))
                                        .sum()))
                                .toArray(),
                        1e-5);
        assertEquals(
                "1",
                NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
                        .getFunction("getenv")
                        .invokeString(new Object[] {"ORT_DISABLE_TELEMETRY"}, false));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, OPEN})
    void aFieldOfDoublesKeepsItsOrderAndItsDigits(int last) throws IOException {
        write(input("x", DOUBLE, OPEN, 1, 2, last), node("Add", "y", "x", "x"), output("y", DOUBLE));
        GivenEmulator.of(folder, SECTION)
                .assertApplies(x -> Arrays.stream(x).map(value -> 2 * value).toArray(), 0);
    }

    @Test
    void otherInputsOrOutputsAreNamed() throws IOException {
        byte[] x = input("x", FLOAT, OPEN, 4);
        byte[] negated = joined(node("Neg", "y", "x"), output("y", FLOAT));
        check(x, input("t", FLOAT, OPEN, 1), node("Add", "y", "x", "t"), output("y", FLOAT))
                .refused("emulator.file", "one input", "2: x, t");
        check(x, negated, node("Abs", "z", "x"), output("z", FLOAT)).refused("one output", "2: y, z");
        check(input("x", INT64, OPEN, 4), node("Neg", "y", "x"), output("y", INT64))
                .refused("float or double, but it is int64");
        check(input("x", FLOAT, OPEN, 5), negated)
                .refused("the shape (n, 5), but a batch of the system's states is (n, 4)");
        check(input("x", FLOAT, 4), negated).refused("the shape (4)");
        check(input("x", FLOAT, OPEN, OPEN, OPEN), negated).refused("fix every size but the first");
        check(x, matrix("w", 4, 3), node("MatMul", "y", "x", "w"), output("y", FLOAT))
                .refused("its output has the shape (64, 3)");
        check(x, node("Transpose", "y", "x"), output("y", FLOAT)).refused("its output has the shape (4, 64)");
        check(x, matrix("w", 3, 4), node("Add", "y", "x", "w"), output("y", FLOAT))
                .refused("it fails on an input of shape (64, 4)");
        check(x, node("RandomNormalLike", "y", "x"), output("y", FLOAT)).refused("two results for the same states");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a, b\n1, 2\n"})
    void soIsAnotherKindOfFile(String content) throws IOException {
        Files.writeString(folder.resolve("net.onnx"), content);
        check().refused("emulator.file", "it is not an ONNX file");
    }
}
