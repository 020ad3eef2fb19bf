package dev.longshot.pipeline.internal.support;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.io.function.IORunnable;

/**
 * Writes a set of files so that a failure leaves the earlier ones whole: all are written and flushed under temporary names
 * first, and only then renamed.
 */
public final class AtomicFiles {
    /** A file's bytes. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private final Map<Path, Content> files = new LinkedHashMap<>();

    public AtomicFiles add(Path file, Content content) {
        files.put(file, content);
        return this;
    }

    public AtomicFiles add(Path file, String text) {
        return add(file, text(text));
    }

    public static Content text(String text) {
        return out -> out.write(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Renames in the order of adding, so the last file's presence vouches for the rest. */
    public void commit() {
        try {
            files.forEach((file, content) -> attempt(file, () -> writeTemporary(file, content)));
            for (Path file : files.keySet()) {
                attempt(file, () -> Files.move(temporary(file), file, ATOMIC_MOVE, REPLACE_EXISTING));
            }
        } finally {
            files.keySet().forEach(file -> temporary(file).toFile().delete());
        }
    }

    /** What a user is told when a file cannot be written. */
    public static UncheckedIOException failure(Path file, IOException cause) {
        return new UncheckedIOException(
                "could not write " + file + ": " + reason(cause)
                        + ". The finished work is kept; free some space or mend the folder, and the same command goes on",
                cause);
    }

    public static String reason(IOException cause) {
        return cause instanceof AccessDeniedException
                ? "permission denied"
                : cause instanceof FileAlreadyExistsException
                        ? cause.getMessage() + " is a file"
                        : cause instanceof FileSystemException system && system.getReason() != null
                                ? system.getReason()
                                : String.valueOf(cause.getMessage());
    }

    /** Deletes what killed runs left half written. The folder must be locked. */
    public static void sweep(Path folder, String... parts) {
        for (String part : parts) {
            Arrays.stream(Objects.requireNonNullElse(
                            folder.resolve(part).toFile().listFiles(), new File[0]))
                    .filter(file -> file.getName().matches("\\..+\\.\\d+\\.part"))
                    .forEach(File::delete);
        }
    }

    private static void attempt(Path file, IORunnable action) {
        try {
            action.run();
        } catch (IOException e) {
            throw failure(file, e);
        }
    }

    private static void writeTemporary(Path file, Content content) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException("it is a folder");
        }
        Files.createDirectories(file.toAbsolutePath().resolveSibling(""));
        try (FileChannel channel = FileChannel.open(temporary(file), CREATE, WRITE, TRUNCATE_EXISTING)) {
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel));
            content.writeTo(out);
            out.flush();
            channel.force(true);
        }
    }

    private static Path temporary(Path file) {
        return file.resolveSibling(
                "." + file.getFileName() + "." + ProcessHandle.current().pid() + ".part");
    }

    /** Gives a file that never changes a second name, which is as good as a copy; or copies it, where the file system has no such names. */
    public static void link(Path from, Path to) throws IOException {
        try {
            Files.createLink(to, from);
        } catch (IOException | UnsupportedOperationException elsewhere) {
            Files.copy(from, temporary(to), REPLACE_EXISTING);
            Files.move(temporary(to), to, ATOMIC_MOVE);
        }
    }
}
