package dev.longshot.pipeline.internal.settings;

import dev.longshot.datasets.DataFileException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.CloseShieldInputStream;

/** Input that can be read only once: the standard input, which is {@code -}, or a pipe. */
public final class Pipes {
    private Pipes() {}

    /** The same path for a file. Otherwise a copy, which is deleted when Longshot ends. */
    public static Path settled(Path path) {
        boolean standard = List.of("-", "/dev/stdin").contains(path.toString());
        if (!standard && (Files.notExists(path) || Files.isRegularFile(path) || Files.isDirectory(path))) {
            return path;
        }
        try (InputStream in = standard ? CloseShieldInputStream.wrap(System.in) : Files.newInputStream(path)) {
            Path copy = Files.createTempFile("longshot-" + (standard ? "standard-input" : "pipe"), "");
            copy.toFile().deleteOnExit();
            // What a reader would refuse for its size need not be copied whole.
            try (OutputStream out = Files.newOutputStream(copy)) {
                IOUtils.copyLarge(in, out, 0, 1L << 29);
            }
            return copy;
        } catch (IOException e) {
            throw new DataFileException(path, e);
        }
    }
}
