package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

class LimitsTest {
    private static final int DIRECTORY_ENTRY = 0x02014b50;
    private static final int SIZE_OFFSET = 24;

    @TempDir
    Path folder;

    private static void refused(Executable reading, String words) {
        String message = assertThrows(DataFileException.class, reading).getMessage();
        assertTrue(message.contains(words), message);
    }

    /** Makes every entry in a zip file's directory state this unpacked size. */
    private static void declare(Path file, long size) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
        for (int at = 0; at + SIZE_OFFSET + Integer.BYTES <= bytes.limit(); at++) {
            if (bytes.getInt(at) == DIRECTORY_ENTRY) {
                bytes.putInt(at + SIZE_OFFSET, (int) size);
            }
        }
        Files.write(file, bytes.array());
    }

    /** One column of this many rows, and one more cell in the first row. */
    private Path workbook(int rows, int farColumn) throws IOException {
        Path file = folder.resolve("a.xlsx");
        try (OutputStream out = Files.newOutputStream(file);
                org.dhatim.fastexcel.Workbook book = new org.dhatim.fastexcel.Workbook(out, "test", "1.0")) {
            Worksheet sheet = book.newWorksheet("data");
            sheet.value(0, farColumn, 1);
            for (int row = 0; row < rows; row++) {
                sheet.value(row, 0, row);
            }
        }
        return file;
    }

    @Test
    void anArchiveIsJudgedByItsUnpackedSize() throws IOException {
        Path file = folder.resolve("a.npz");
        try (OutputStream out = Files.newOutputStream(file)) {
            Npz.empty().put("a", new double[100]).put("b", new double[100]).write(out);
        }
        declare(file, 3L << 30);
        refused(() -> Npz.read(file), "limit of 4 GB; save fewer values");
        declare(file, 200);
        refused(() -> Npz.read(file), "truncated");
    }

    @Test
    void aWorkbookIsJudgedByItsUnpackedSize() throws IOException {
        Path file = workbook(40_000, 1);
        assertTrue(Files.size(file) < 1 << 20);
        refused(() -> Workbook.read(file, 1), "unpacked, it is larger than the limit of 1 MB");
        declare(file, 10);
        refused(() -> Workbook.read(file, 1), "damaged");
    }

    @Test
    void aSheetsEmptyCellsCount() throws IOException {
        Path file = workbook(4_000, 16_000);
        refused(() -> Workbook.read(file, 256), "delete the rows and columns beyond its table");
    }

    @Test
    void aTextIsJudgedByItsSize() throws IOException {
        Path file = folder.resolve("a.csv");
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength((1 << 20) + 1);
        }
        refused(() -> TextFile.read(file, 1), "limit of 1 MB");
    }
}
