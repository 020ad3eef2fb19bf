package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeVariablesTest {
    private static final int HEAP_MEGABYTES = 24;
    private static final int RUNS = 1_000;

    /** Reads the files in a process whose heap is smaller than any of them. */
    public static void main(String[] files) {
        for (String file : files) {
            HistoryFile read = HistoryFile.read(Path.of(file), null, System.out::println);
            double[] times = read.times();
            boolean right = IntStream.range(0, times.length)
                    .allMatch(t ->
                            IntStream.range(0, RUNS).allMatch(run -> read.values()[t][run] == times[t] * RUNS + run));
            System.out.println(file + " is " + (right ? "right" : "wrong") + " up to " + times[times.length - 1]);
        }
        Path last = Path.of(files[files.length - 1]);
        double[][][] states = StateFile.trajectories(last, "q[::10]", RUNS);
        System.out.println(states.length + " states, the last from " + states[states.length - 1][0][0]);
        try {
            HistoryFile.read(last);
        } catch (DataFileException refused) {
            System.out.println(refused.getMessage());
        }
    }

    @Test
    void aVariableLargerThanTheHeapIsReadInPart(@TempDir Path folder) throws IOException, InterruptedException {
        Path hdf5 = PythonFiles.get("large.h5");
        Path classic = PythonFiles.get("large.nc");
        assertTrue(Math.min(Files.size(hdf5), Files.size(classic)) > HEAP_MEGABYTES << 20);
        Path said = folder.resolve("said.txt");
        Process child = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx" + HEAP_MEGABYTES + "m",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        LargeVariablesTest.class.getName(),
                        hdf5.toString(),
                        classic.toString())
                .redirectErrorStream(true)
                .redirectOutput(said.toFile())
                .start();
        try {
            assertTrue(child.waitFor(2, TimeUnit.MINUTES));
        } finally {
            child.destroyForcibly();
        }
        String text = Files.readString(said);
        for (String line : List.of(
                "'q' is too large to hold, so one time in",
                hdf5 + " is right up to 4999.0",
                classic + " is right up to 4999.0",
                "500 states, the last from 4990000.0",
                "or name a part of it, such as 'q[::10]'")) {
            assertTrue(text.contains(line), text);
        }
    }
}
