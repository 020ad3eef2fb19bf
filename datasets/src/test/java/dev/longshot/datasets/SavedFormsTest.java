package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One table of runs and one of histories, in the forms that people and their programs save. */
class SavedFormsTest {
    private static final String TABLE = "a,time,b,c\n1.5,0,2,3\n-4,0.5,5.25,6\n";
    private static final double[][] VALUES = {{1.5, 2, 3}, {-4, 5.25, 6}};

    @TempDir
    Path folder;

    private void readsTheSame(byte[] bytes) throws IOException {
        Path file = Files.write(folder.resolve("table.csv"), bytes);
        String text = new String(bytes, StandardCharsets.UTF_8);
        HistoryFile histories = HistoryFile.read(file);
        assertArrayEquals(new double[] {0, 0.5}, histories.times(), text);
        assertArrayEquals(VALUES, histories.values(), text);
        assertArrayEquals(
                VALUES,
                RunTable.read(file, List.of("a", "b", "c"), Optional.of("time"), 10).runs().stream()
                        .map(RunTable.Run::inputs)
                        .toArray(double[][]::new),
                text);
    }

    @Test
    void everyLayoutReadsTheSame() throws IOException {
        for (String text : List.of(
                TABLE.replace("\n", "\r"),
                TABLE.replace("\n", ",\r\n"),
                TABLE.replace(",", " , ").replace('-', '\u2212'),
                TABLE.replaceAll("[^,\n]+", "\"$0\""),
                "sep=;\nTests of May\n\n" + TABLE.replace(',', ';').replace('.', ','),
                TABLE.replace("c\n", "c,Remarks\n").replaceAll("(\\d)\n", "$1,checked\n"),
                TABLE.replace("c\n", "c,Remarks\n").replace("3\n", "3,checked\n"),
                TABLE.replace("c\n", "c,unused\n").replaceAll("(\\d)\n", "$1,\n"))) {
            readsTheSame(text.getBytes(StandardCharsets.UTF_8));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM", "windows-1252", "GBK"})
    void everyEncodingReadsTheSame(String charset) throws IOException {
        readsTheSame(("# Müller's rig\n" + TABLE).getBytes(Charset.forName(charset)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"(4)", "4-", "about 4", "#DIV/0!", "\uff14"})
    void aDoubtfulNumberIsRefusedByItsLine(String cell) throws IOException {
        Path file = Files.writeString(folder.resolve("table.csv"), TABLE.replace("-4", cell));
        for (Runnable reading : List.<Runnable>of(
                () -> HistoryFile.read(file), () -> RunTable.read(file, List.of("a"), Optional.of("b"), 10))) {
            String message = assertThrows(DataFileException.class, reading::run).getMessage();
            assertTrue(message.contains("line 3") && message.contains(cell), message);
        }
    }
}
