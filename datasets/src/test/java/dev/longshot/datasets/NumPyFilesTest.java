package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NumPyFilesTest {
    @TempDir
    Path folder;

    /** A version 1 file, laid out as NumPy's format description says. */
    private Path npy(String type, boolean fortran, String shape, byte[] data) throws IOException {
        String header = "{'descr': '" + type + "', 'fortran_order': " + (fortran ? "True" : "False") + ", 'shape': "
                + shape + ", }\n";
        ByteBuffer bytes =
                ByteBuffer.allocate(10 + header.length() + data.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.put("\u0093NUMPY\u0001\u0000".getBytes(StandardCharsets.ISO_8859_1))
                .putShort((short) header.length());
        return Files.write(
                folder.resolve("a.npy"),
                bytes.put(header.getBytes(StandardCharsets.US_ASCII)).put(data).array());
    }

    private Path write(Npz archive) throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve("a.npz"))) {
            archive.write(out);
        }
        return folder.resolve("a.npz");
    }

    @ParameterizedTest
    @CsvSource({
        "<f8, 000000000000f8bf, -1.5",
        ">f8, bff8000000000000, -1.5",
        "<f4, 0000c0bf, -1.5",
        ">f4, bfc00000, -1.5",
        "<f2, 00be, -1.5",
        "<i8, feffffffffffffff, -2",
        ">i4, fffffffe, -2",
        "<i2, feff, -2",
        "|i1, fe, -2",
        "|u1, fe, 254",
        "<u2, feff, 65534",
        "<u4, feffffff, 4294967294",
        "<u8, 0000000000000080, 9223372036854775808"
    })
    void readsEveryRealType(String type, String hex, double value) throws IOException {
        assertArrayEquals(
                new double[] {value},
                Npy.read(npy(type, false, "(1,)", HexFormat.of().parseHex(hex))).values());
    }

    @Test
    void readsFortranOrder() throws IOException {
        NumericArray array = Npy.read(npy("|u1", true, "(2, 3, 2)", new byte[] {0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11}));
        assertEquals(List.of(2, 3, 2), array.shape());
        assertArrayEquals(IntStream.range(0, 12).asDoubleStream().toArray(), array.values());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "<c16; (1,); plain real numbers",
                "|O; (1,); plain real numbers",
                "<f8; (1000000,); truncated",
                "<f8; (99999999999, 99999999999); limit"
            })
    void namesWhatItCannotRead(String type, String shape, String cause) throws IOException {
        Path file = npy(type, false, shape, new byte[16]);
        String message =
                assertThrows(DataFileException.class, () -> Npy.read(file)).getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void anArchiveReadsBackWhole() throws IOException {
        double[][] rows = {
            new double[9_000], IntStream.range(0, 9_000).mapToDouble(Math::sqrt).toArray()
        };
        Npz read = Npz.read(
                        write(Npz.empty().stamp("sample", 1).put("rows", rows).put("name", "π")))
                .expect("sample", 2);
        assertArrayEquals(rows, read.array("rows").rows());
        assertEquals("π", read.text("name"));
        assertThrows(DataFileException.class, () -> read.expect("sample", 0));
        assertThrows(DataFileException.class, () -> read.expect("other", 1));
    }

    @Test
    void noCutOrChangedByteGivesOtherNumbers() throws IOException {
        Path file = write(Npz.empty().put("a", 1, 2, 3));
        byte[] whole = Files.readAllBytes(file);
        for (int at = 0; at < whole.length; at++) {
            Files.write(file, Arrays.copyOf(whole, at));
            assertThrows(DataFileException.class, () -> Npz.read(file));
            byte[] changed = whole.clone();
            changed[at] ^= 0x11;
            Files.write(file, changed);
            try {
                assertArrayEquals(new double[] {1, 2, 3}, Npz.read(file).values("a"));
            } catch (DataFileException refused) {
                assertTrue(refused.getMessage().contains("a.npz"));
            }
        }
    }

    @Test
    void statesComeFromTwoOrThreeAxes() throws IOException {
        double[] values = IntStream.range(0, 24).asDoubleStream().toArray();
        Path file = write(Npz.empty()
                .put("flat", new NumericArray(List.of(6, 4, 1), values))
                .put("runs", new NumericArray(List.of(2, 3, 4), values))
                .put("broken", new double[][] {{1, 2, 3, 4}, {1, Double.NaN, 3, 4}}));
        assertArrayEquals(new double[][] {{20, 21, 22, 23}}, StateFile.trajectories(file, "flat", 4)[5]);
        assertArrayEquals(new double[] {12, 13, 14, 15}, StateFile.trajectories(file, "runs", 4)[1][0]);
        assertTrue(assertThrows(DataFileException.class, () -> StateFile.trajectories(file, null, 4))
                .getMessage()
                .contains("[flat, runs, broken]"));
        assertTrue(assertThrows(DataFileException.class, () -> StateFile.trajectories(file, "runs", 8))
                .getMessage()
                .contains("[2, 3, 4]"));
        assertTrue(assertThrows(DataFileException.class, () -> StateFile.trajectories(file, "broken", 4))
                .getMessage()
                .contains("NaN at index 1"));
    }

    @Test
    void aRunBesideItsTimesNeedsNoName() throws IOException {
        Npz run = Npz.empty().put("x", 5, 6, 7, 8);

        assertEquals(8, StateFile.runs(write(run.put("t", 0, 1, 2, 3)), null, 1)[0][3][0]);

        Path broken = write(Npz.empty().put("x", 5, 6, 7, 8).put("Time", 0, 1, 2, 5));
        String refusal = assertThrows(DataFileException.class, () -> StateFile.runs(broken, null, 1))
                .getMessage();
        assertTrue(refusal.contains("it has a gap"), refusal);
    }
}
