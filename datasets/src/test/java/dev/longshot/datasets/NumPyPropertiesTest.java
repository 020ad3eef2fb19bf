package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** This module cannot use a Seed, so its generators have fixed seeds of their own. */
@Timeout(60)
class NumPyPropertiesTest {
    private static final long MOST_BYTES = 20_000_000;

    @TempDir
    Path folder;

    private static NumericArray array(SplittableRandom random) {
        List<Integer> shape = random.ints(random.nextInt(4), 0, 5).boxed().toList();
        return new NumericArray(
                shape,
                random.longs(shape.stream().reduce(1, (a, b) -> a * b))
                        .mapToDouble(Double::longBitsToDouble)
                        .toArray());
    }

    private static void same(NumericArray expected, NumericArray read) {
        assertEquals(expected.shape(), read.shape());
        assertArrayEquals(expected.values(), read.values());
    }

    /** Cuts the bytes short, changes some, splices in a piece from elsewhere, or writes a huge length over them. */
    private static byte[] damaged(byte[] whole, SplittableRandom random) {
        byte[] bytes = whole.clone();
        int at = random.nextInt(whole.length - Integer.BYTES);
        switch (random.nextInt(4)) {
            case 0 -> bytes = Arrays.copyOf(whole, at);
            case 1 -> {
                for (int flips = random.nextInt(3); flips >= 0; flips--) {
                    bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(Byte.SIZE));
                }
            }
            case 2 -> {
                int from = random.nextInt(whole.length);
                bytes = ByteBuffer.allocate(at + whole.length - from)
                        .put(whole, 0, at)
                        .put(whole, from, whole.length - from)
                        .array();
            }
            default -> ByteBuffer.wrap(bytes).putInt(at, random.nextBoolean() ? -1 : 0x7f7f7f7f);
        }
        return bytes;
    }

    private static long allocated() {
        return ((ThreadMXBean) ManagementFactory.getThreadMXBean()).getCurrentThreadAllocatedBytes();
    }

    /** The reading ends in a value or a refusal that names the file, and takes little memory either way. */
    private static void survives(Path file, Runnable reading) {
        long before = allocated();
        try {
            reading.run();
        } catch (DataFileException refused) {
            assertTrue(refused.getMessage().startsWith(file + ": "), refused.getMessage());
            assertFalse(refused.getMessage().contains("null"), refused.getMessage());
        }
        assertTrue(allocated() - before < MOST_BYTES);
    }

    @Test
    void anArrayReadsBackAndItsDamageIsSurvived() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        Path file = folder.resolve("a.npy");
        for (int trial = 0; trial < 300; trial++) {
            NumericArray array = array(random);
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            Npy.write(array, out);
            same(array, Npy.read(Files.write(file, out.toByteArray())));
            Files.write(file, damaged(out.toByteArray(), random));
            survives(file, () -> Npy.read(file));
            survives(file, () -> StateFile.trajectories(file, null, 3));
            survives(file, () -> HistoryFile.read(file));
        }
    }

    @Test
    void anArchiveReadsBackAndItsDamageGivesNoOtherValue() throws IOException {
        SplittableRandom random = new SplittableRandom(2);
        Path file = folder.resolve("a.npz");
        for (int trial = 0; trial < 400; trial++) {
            NumericArray first = array(random);
            NumericArray second = array(random);
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            Npz.empty().put("b", first).put("c", second).put("name", "π").write(out);
            Runnable reading = () -> {
                Npz read = Npz.read(file);
                same(first, read.array("b"));
                same(second, read.array("c"));
                assertEquals("π", read.text("name"));
            };
            Files.write(file, out.toByteArray());
            reading.run();
            Files.write(file, damaged(out.toByteArray(), random));
            survives(file, reading);
            survives(file, () -> StateFile.trajectories(file, "b", 3));
        }
    }

    private static byte[] npy(String shape) {
        String header = "{'descr': '<f8', 'fortran_order': False, 'shape': " + shape + ", }\n";
        return ("\u0093NUMPY\u0001\u0000" + (char) header.length() + "\u0000" + header + "\u00ff".repeat(Double.BYTES))
                .getBytes(StandardCharsets.ISO_8859_1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"()", "(0, 200000000)", "(200000000, 0)", "(200000000,)"})
    void anOddShapeIsRefused(String shape) throws IOException {
        Path file = Files.write(folder.resolve("a.npy"), npy(shape));
        survives(file, () -> assertNull(StateFile.state(file, 3)));
        survives(file, () -> assertNull(HistoryFile.read(file)));
    }

    @Test
    void aFalseSizeAllocatesNothing() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(out)) {
            zip.putNextEntry(new ZipEntry("a.npy"));
            zip.write(npy("(10000000,)"));
        }
        // The zip format has the unpacked size 24 bytes into an entry of the directory.
        int size = out.toString(StandardCharsets.ISO_8859_1).lastIndexOf("PK\u0001\u0002") + 24;
        Path file = Files.write(
                folder.resolve("a.npz"),
                ByteBuffer.wrap(out.toByteArray())
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(size, 1 << 30)
                        .array());
        survives(file, () -> assertNull(Npz.read(file)));
    }

    @Test
    void aDamagedNameDoesNotStandInForAnother() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Npz.empty().put("b", 1).put("c", 2).write(out);
        byte[] bytes = out.toByteArray();
        bytes[out.toString(StandardCharsets.ISO_8859_1).lastIndexOf("c.npy")] = 'b';
        Path file = Files.write(folder.resolve("a.npz"), bytes);
        assertThrows(DataFileException.class, () -> Npz.read(file));
    }
}
