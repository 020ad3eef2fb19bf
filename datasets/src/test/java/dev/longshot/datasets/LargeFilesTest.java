package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeFilesTest {
    private static final int WIDTH = 32;

    @TempDir
    Path folder;

    /** Reads each file as states, in a process whose heap is small. */
    public static void main(String[] files) {
        for (String file : files) {
            try {
                System.out.println(StateFile.trajectories(Path.of(file), null, WIDTH).length + " states");
            } catch (DataFileException refused) {
                System.out.println(refused.getMessage());
            }
        }
    }

    private Path zeros(String name, int states) throws IOException {
        String header = "{'descr': '|u1', 'fortran_order': True, 'shape': (" + states + ", " + WIDTH + "), }\n";
        Path file = Files.writeString(
                folder.resolve(name),
                "\u0093NUMPY\u0001\u0000" + (char) header.length() + "\u0000" + header,
                StandardCharsets.ISO_8859_1);
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(sparse.length() + (long) states * WIDTH);
        }
        return file;
    }

    @Test
    void aFileFitsInMemoryOrIsRefusedByName() throws IOException, InterruptedException {
        Path large = zeros("large.npy", 210_000);
        Path archive = folder.resolve("large.npz");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive))) {
            zip.putNextEntry(new ZipEntry("states.npy"));
            Files.copy(large, zip);
        }
        String row = "1,".repeat(WIDTH - 1) + "1\n";
        List<Path> files = List.of(
                large,
                archive,
                zeros("tight.npy", 125_000),
                Files.writeString(folder.resolve("long.csv"), row.repeat(250_000)),
                Files.writeString(folder.resolve("fits.csv"), row.repeat(40_000)));
        Path said = folder.resolve("said.txt");
        Process child = new ProcessBuilder(Stream.concat(
                                Stream.of(
                                        Path.of(System.getProperty("java.home"), "bin", "java")
                                                .toString(),
                                        "-Xmx64m",
                                        "-XX:+UseSerialGC",
                                        "-cp",
                                        System.getProperty("java.class.path"),
                                        LargeFilesTest.class.getName()),
                                files.stream().map(Path::toString))
                        .toList())
                .redirectErrorStream(true)
                .redirectOutput(said.toFile())
                .start();
        try {
            assertTrue(child.waitFor(2, TimeUnit.MINUTES));
        } finally {
            child.destroyForcibly();
        }
        String text = Files.readString(said);
        for (Path refused : files.subList(0, 4)) {
            assertTrue(text.contains(refused + ": reading it needs"), text);
        }
        assertTrue(text.contains("40000 states"), text);
    }

    @Test
    void aWideTableWithoutAHeaderIsRefusedAtOnce() throws IOException {
        Path file = Files.writeString(folder.resolve("runs.csv"), ("1.5e-3,".repeat(2_000) + "1\n").repeat(1_000));
        String message = assertTimeoutPreemptively(
                Duration.ofSeconds(8),
                () -> assertThrows(
                                DataFileException.class,
                                () -> RunTable.read(file, List.of("E", "load"), Optional.of("y"), 5_000))
                        .getMessage());
        assertTrue(message.contains("no column named 'E'"), message);
    }
}
