package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RemarksTest {
    @TempDir
    Path folder;

    private Path file(String lines) throws IOException {
        return Files.writeString(folder.resolve("runs.csv"), lines.replace('/', '\n'));
    }

    private RunTable read(String lines) throws IOException {
        return RunTable.read(file(lines), List.of("load", "depth"), Optional.of("y"), 10);
    }

    private static List<Double> outputs(RunTable table) {
        return table.runs().stream().map(RunTable.Run::output).toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"Average", "Total", "sum:", "# checked", "#2 again", "% of plan", "try load and depth again"})
    void noRemarkCostsARunInAnyColumnOrRow(String remark) throws IOException {
        for (String delimiter : List.of(",", ";", "\t", "|", "  ")) {
            for (int place = 0; place < 12; place++) {
                int column = place % 4;
                int remarked = 1 + place / 4;
                List<String> lines = new ArrayList<>();
                for (String row : List.of("load depth y", "1.5 20 3", "4 50 7", "9 10 31")) {
                    List<String> cells = new ArrayList<>(List.of(row.split(" ")));
                    cells.add(column, lines.isEmpty() ? "remark" : lines.size() == remarked ? remark : "ok");
                    lines.add(String.join(delimiter, cells));
                }
                String text = String.join("/", lines);
                assertEquals(List.of(3.0, 7.0, 31.0), outputs(read(text)), text);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "note,load,depth,y/a,1,20,3/b,4,50,7/Total,5,70,10 | line 4",
                "note,load,depth,y/a,1,20,3/b,4,50,7/Sum,5,70,10/Average,2.5,35,5 | lines 4, 5",
                "note,load,depth,y/Total,5,70,10/a,1,20,3/b,4,50,7 | line 2",
                "note,load,depth,y/a,1.26,20,3/b,4.1,50,7/Mean,2.7,35,5 | line 4",
                "note,load,depth,y/Average,1,20,3/b,4,50,7/Total,5,70,10 | line 4",
                "note,load,depth,y/a,1,20,3/b,4,50,7/Total,,,10 | line 4",
                "load,depth,y,note/1,20,3,a/4,50,7,b/5,70,10,Total | line 4",
                "load,depth,y,note/1,20,3,a/#2,30,4,b/4,50,7,c | line 3",
                "id,load,depth,y/run1,1,20,3/#run2,2,30,4/run3,4,50,7 | line 3",
                "note,load,depth,y/,1,20,3/#,2,30,4/# more on Monday/,4,50,7 | line 3",
            })
    void realTotalsAndCommentsAreSkippedAloud(String lines, String skipped) throws IOException {
        RunTable table = read(lines);
        assertEquals(List.of(3.0, 7.0), outputs(table));
        assertTrue(
                table.notes().get(0).startsWith(skipped + " passed over"),
                table.notes().toString());
    }

    @Test
    void aRunThatLooksLikeNoneIsMentioned() throws IOException {
        RunTable table = read("note,load,depth,y/# checked,\"1,200.5\",20,3/b,4,50,7/Average,602.25,35,");
        assertEquals(List.of(3.0, 7.0, Double.NaN), outputs(table));
        assertEquals(1200.5, table.runs().get(0).inputs()[0]);
        assertTrue(
                table.notes().get(0).startsWith("lines 2, 4 read as a run"),
                table.notes().toString());
        assertEquals(List.of(3.0, 7.0), outputs(read("note,load,depth,y/# checked,1,20,3/# checked,4,50,7")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "/Total,14,80"})
    void statesKeepTheirRemarkedRowsToo(String total) throws IOException {
        assertArrayEquals(
                new double[][][] {{{1, 20}}, {{4, 50}}, {{9, 10}}},
                StateFile.trajectories(file("remark,a,b/# checked,1,20/ok,4,50/Average,9,10" + total), null, 2));
    }

    /** A sheet as a library writes it, whose outputs are these cells. */
    private Path workbook(String calculation, String first, String second) throws IOException {
        String header = Stream.of("load", "depth", "y")
                .map(name -> "<c t='inlineStr'><is><t>" + name + "</t></is></c>")
                .collect(Collectors.joining());
        Map<String, String> parts = Map.of(
                "[Content_Types].xml",
                "<Types><Override PartName='/xl/workbook.xml' ContentType="
                        + "'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml'/></Types>",
                "xl/workbook.xml",
                "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets>"
                        + "<sheet name='s' sheetId='1' r:id='r1'/></sheets>" + calculation + "</workbook>",
                "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='r1' Target='worksheets/sheet1.xml'/></Relationships>",
                "xl/worksheets/sheet1.xml",
                "<worksheet><sheetData><row r='1'>" + header + "</row><row r='2'><c><v>1</v></c><c><v>2</v></c>"
                        + first + "</row><row r='3'><c><v>3</v></c><c><v>4</v></c>" + second
                        + "</row></sheetData></worksheet>");
        Path file = folder.resolve("runs.xlsx");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
            }
        }
        return file;
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "<v/>", "<v>0</v>"})
    void formulasWithoutStoredValuesAreRefusedWhereTheyAreRead(String stored) throws IOException {
        String cell = "<c><f>A2*B2</f>" + stored + "</c>";
        Path file = workbook("<calcPr fullCalcOnLoad='1'/>", cell, cell);
        for (Runnable reading : List.<Runnable>of(
                () -> RunTable.read(file, List.of("load", "depth"), Optional.of("y"), 10),
                () -> RunTable.read(file, List.of("y"), Optional.empty(), 10),
                () -> StateFile.trajectories(file, null, 2),
                () -> HistoryFile.read(file))) {
            String message = assertThrows(DataFileException.class, reading::run).getMessage();
            assertTrue(message.contains("line 2 has a formula with no stored value"), message);
        }
        assertEquals(List.of(2.0, 4.0), outputs(RunTable.read(file, List.of("load"), Optional.of("depth"), 10)));
    }

    @Test
    void aStoredZeroOrEmptyTextIsAValue() throws IOException {
        String zero = "<c><f>A2-1</f><v>0</v></c>";
        List<String> inputs = List.of("load", "depth");
        assertEquals(List.of(0.0, 0.0), outputs(RunTable.read(workbook("", zero, zero), inputs, Optional.of("y"), 10)));
        Path file = workbook("<calcPr fullCalcOnLoad='1'/>", zero, "<c t='str'><f>T(A3)</f><v></v></c>");
        assertEquals(
                List.of(3), RunTable.read(file, inputs, Optional.of("y"), 10).lines(RunTable.Status.PENDING));
    }
}
