package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextStatesTest {
    private static final double[][] STATES = {{1.5, -2.25, 0.003}, {4, 5.5, -6}};

    @TempDir
    Path folder;

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("states.csv"), text);
    }

    private static double[][] rows(Path file) {
        return Arrays.stream(StateFile.trajectories(file, null, 3))
                .flatMap(Arrays::stream)
                .toArray(double[][]::new);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.5,-2.25,0.003\n4,5.5,-6\n",
                "a,b,c\r\n1.5, -2.25, 3e-3\r\n\r\n4,5.5,-6",
                "Exported;2024\nRun of Monday\n\na;b;c;\n1,5;-2,25;0,003;\n;;;\n4;5,5;-6;\n",
                "# a b c\n   1.5   -2.25  3.0D-3\n   4.0    5.50  -6.0\n% the end\n",
                "1,5 -2,25 0,003\n4,0 5,5 -6\n",
                "1.5\t\u22122.25\t0.003\r4\t5.5\t-6\r",
                ",0,1,2\n0,1.5,-2.25,0.003\n1,4,5.5,-6\n",
                "0,1,2\n1.5,-2.25,0.003\n4,5.5,-6\n",
                "sep=;\n\"Time\";\"a\";\"b\";\"c\";\"note\"\n0;\"1,5\";\"-2,25\";\"0,003\";\"calm; dry\"\n1;4;5,5;-6;windy\n",
                "a,b,c\n1.5,-2.25,0.003\na,b,c\n4,5.5,-6\n",
            })
    void readsTablesAsPeopleSaveThem(String text) throws IOException {
        assertArrayEquals(STATES, rows(file(text)));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "UTF-32LE, true",
        "windows-1252, false"
    })
    void readsEveryCommonEncoding(String charset, boolean marked) throws IOException {
        String text = (marked ? "\ufeff" : "") + "é,b,c\n1.5,-2.25,0.003\n4,5.5,-6\n";
        assertArrayEquals(
                STATES, rows(Files.write(folder.resolve("states.csv"), text.getBytes(Charset.forName(charset)))));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1.5,2,3/4,5 | line 2 has 2 values",
                "1.5,2,3/4,nan,6 | line 2, column 2: 'nan'",
                "1.5,2,3/4,,6 | line 2, column 2",
                "1.5,oops,x/4,5,6/7,8,9 | line 1",
                "1,500;2;3/4;5;6 | decimals or thousands",
                "1.5,2/4,5 | hold 2 values",
                "a,b,c | no rows",
            })
    void namesTheLineOfAFault(String lines, String cause) throws IOException {
        Path file = file(lines.replace('/', '\n'));
        String message = assertThrows(DataFileException.class, () -> rows(file)).getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void oneStateMayBeARowOrAColumn() throws IOException {
        assertArrayEquals(STATES[0], StateFile.state(file("1.5,-2.25,0.003\n"), 3));
        assertArrayEquals(STATES[0], StateFile.state(file("u\n1.5\n-2.25\n0.003\n"), 3));
        assertArrayEquals(STATES[0], StateFile.state(file("1,5\n-2,25\n0,003\n"), 3));
        assertArrayEquals(new double[] {1, 2, 3}, StateFile.state(file("1,2,3\n"), 3));
    }

    @Test
    void wholeTrajectoriesAreHeldOut() throws IOException {
        String rows = IntStream.range(0, 100)
                .mapToObj(i -> "r" + i % 10 + "," + i % 10 + "," + i + ",0.5\n")
                .collect(Collectors.joining());
        Snapshots snapshots =
                Snapshots.holdingOut(StateFile.trajectories(file("Trajectory,a,b,c\n" + rows), null, 3), 0.2);
        assertEquals(20, snapshots.heldOut().length);
        assertTrue(Arrays.stream(snapshots.heldOut()).allMatch(state -> state[0] >= 8));
        assertTrue(Arrays.stream(snapshots.training()).allMatch(state -> state[0] < 8));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1:0 1:1 1:2 1:4 | it has a gap: time 4.0 follows 2.0
            1:3 1:2 1:1 1:0 | its times must increase, but time 2.0 follows 3.0
            1:0 1:1 1:1 1:2 | its times must increase, but time 1.0 follows 1.0
            1:0 1:1 1:2 2:0 2:1 3:0 3:1 3:2 | its runs differ in length
            """)
    void brokenRunsAreRefusedWithTheirCause(String runsAndTimes, String message) throws IOException {
        Path file = file("run,time,x\n" + (runsAndTimes + " ").replace(':', ',').replace(" ", ",0.5\n"));

        String refusal = assertThrows(DataFileException.class, () -> StateFile.runs(file, null, 1))
                .getMessage();

        assertTrue(refusal.contains(message), refusal);
    }
}
