package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryFileTest {
    private static final double[][] VALUES = {{1, 2, 3}, {4, 5.5, 6}};

    @TempDir
    Path folder;

    private Path file(String lines) throws IOException {
        return Files.writeString(folder.resolve("runs.csv"), lines.replace('/', '\n'));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.0,1,2,3/0.5,4,5.5,6",
                "Time (s);a;b;c/0;1;2;3/0,5;4;5,5;6",
                "a,b,c,t/1,2,3,0/4,5.5,6,0.5",
                ",time,a,b,c/0,0,1,2,3/1,0.5,4,5.5,6",
                ",a,b,c/0.0,1,2,3/0.5,4,5.5,6",
                "time,0,1,2/0,1,2,3/0.5,4,5.5,6",
                "run,time,q/a,0,1/a,0.5,4/b,0,2/b,0.5,5.5/c,0,3/c,0.5,6",
                "Q,Time,Run/4,0.5,7/5.5,0.5,8/6,0.5,9/3,0,9/2,0,8/1,0,7",
                "note,run,time,q/x,a,0,1/x,a,0.5,4/x,b,0,2/x,b,0.5,5.5/x,c,0,3/x,c,0.5,6",
                "a,time,b,c/m,s,m,m/1,0,2,3/4,0.5,5.5,6/Total,0.5,7.5,9",
                "7 0 1/7 0.5 4/8 0 2/8 0.5 5.5/9 0 3/9 0.5 6",
            })
    void readsWideAndLongForms(String lines) throws IOException {
        HistoryFile read = HistoryFile.read(file(lines));
        assertArrayEquals(new double[] {0, 0.5}, read.times());
        assertArrayEquals(VALUES, read.values());
    }

    @Test
    void aFirstRowThatHappensToCountIsData() throws IOException {
        assertArrayEquals(
                VALUES, HistoryFile.read(file("time,a,b,c/0,1,2,3/0.5,4,5.5,6")).values());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "t,A,B,C/0,1,2,4/1,4,,6/2,7,8,9 | run B has no number at time 1",
                "t,A,B,C/0,1,2,4/1,4,5,NaN/2,7,8 | run C ends at time 0, but others go on to 2",
                "t,A,B,C/0,1,2,4/0,4,5,6 | times must increase",
                "run,t,q/a,0,1/a,1,2/b,0,3 | run b ends at time 0",
                "run,t,q/a,0,1/a,0,2 | run a has two values at time 0",
                "1,0,5/1,1,6/2,0,7/2,1,8 | give the three columns the header",
                "t,A,B,C/0,1,2,4/1,4,(5),6 | line 3, column 3",
                "t,q/0,1/1,2 | it has 2 columns",
            })
    void namesTheRunAtFault(String lines, String cause) throws IOException {
        Path file = file(lines);
        String message = assertThrows(DataFileException.class, () -> HistoryFile.read(file))
                .getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void readsAnArrayAndNamesItsColumns() throws IOException {
        Path file = folder.resolve("runs.npy");
        try (OutputStream out = Files.newOutputStream(file)) {
            Npy.write(NumericArray.ofRows(new double[][] {{0, 1, 2, 3}, {0.5, 4, Double.NaN, 6}}), out);
        }
        assertTrue(assertThrows(DataFileException.class, () -> HistoryFile.read(file))
                .getMessage()
                .contains("run in column 3 ends at time 0"));
    }
}
