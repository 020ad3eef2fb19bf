package dev.longshot.pipeline;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Writes a set of files so that a failure leaves the earlier ones whole: all are written and flushed under temporary names
 * first, and only then renamed.
 */
final class AtomicFiles {
    /** A file's bytes. */
    interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private final Map<Path, Content> files = new LinkedHashMap<>();

    AtomicFiles add(Path file, Content content) {
        files.put(file, content);
        return this;
    }

    AtomicFiles add(Path file, String text) {
        return add(file, text(text));
    }

    static Content text(String text) {
        return out -> out.write(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Renames in the order of adding, so the last file's presence vouches for the rest. */
    void commit() {
        try {
            for (Map.Entry<Path, Content> file : files.entrySet()) {
                write(file.getKey(), file.getValue());
            }
            for (Path file : files.keySet()) {
                Files.move(temporary(file), file, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("could not write the results: " + e.getMessage(), e);
        } finally {
            files.keySet().forEach(file -> temporary(file).toFile().delete());
        }
    }

    private static void write(Path file, Content content) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a folder");
        }
        Files.createDirectories(file.toAbsolutePath().resolveSibling(""));
        try (FileChannel channel = FileChannel.open(
                temporary(file),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE,
                StandardOpenOption.TRUNCATE_EXISTING)) {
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
}
