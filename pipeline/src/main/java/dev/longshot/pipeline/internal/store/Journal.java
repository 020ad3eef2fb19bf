package dev.longshot.pipeline.internal.store;

import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.math.Numbers;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A stage's finished work, as a file that only grows. Damage costs the records that it touches, and no others. */
public final class Journal implements AutoCloseable {
    public static final String NAME = "finished.log";

    /** A killed process loses nothing that it wrote. A machine that fails loses what was not yet forced to the disk. */
    private static final long FORCE_NANOS = 5_000_000_000L;

    private final Path file;
    private final Map<Long, KeptRecord> earlier = new LinkedHashMap<>();
    private @Nullable FileChannel channel;
    private long length;
    private long forced = System.nanoTime();
    private boolean closed;

    public Journal(Path file, Terminal terminal) {
        this.file = file;
        if (!Files.isRegularFile(file)) {
            return;
        }
        try {
            long size = Files.size(file);
            for (long position = readFrom(0, size); position < size; ) {
                position = readFrom(nextMark(position + 1, size), size);
            }
            if (length < size) {
                terminal.warn(file + " is truncated or damaged. Its " + Numbers.count(earlier.size())
                        + " whole results are kept, and any others are computed again");
                mend();
            }
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    /** What an earlier run left under a key. */
    public Optional<KeptRecord> recall(long key) {
        return Optional.ofNullable(earlier.get(key));
    }

    /** How long the stage had run by its last result. */
    double seconds() {
        return earlier.values().stream().mapToDouble(KeptRecord::seconds).max().orElse(0);
    }

    synchronized void append(KeptRecord record) {
        if (closed) {
            throw new IllegalStateException(file + " is closed");
        }
        try {
            if (channel == null) {
                Files.createDirectories(file.toAbsolutePath().resolveSibling(""));
                channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            }
            // After a failed write, the next one covers what that left.
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel.position(length)));
            record.write(out);
            out.flush();
            length += record.size();
            if (System.nanoTime() - forced > FORCE_NANOS) {
                channel.force(false);
                forced = System.nanoTime();
            }
        } catch (IOException e) {
            throw AtomicFiles.failure(file, e);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        try (FileChannel open = channel) {
            if (open != null && open.size() > length) {
                open.truncate(length);
            }
        } catch (IOException e) {
            throw AtomicFiles.failure(file, e);
        }
    }

    /** Reads records for as long as they are whole, and says where that ended. */
    private long readFrom(long start, long size) throws IOException {
        long position = start;
        try (InputStream in = from(start)) {
            while (position < size) {
                Optional<KeptRecord> record = KeptRecord.read(in, size - position, file);
                if (record.isEmpty()) {
                    break;
                }
                earlier.put(record.get().key(), record.get());
                position += record.get().size();
                length += record.get().size();
            }
        }
        return position;
    }

    private long nextMark(long start, long size) throws IOException {
        try (InputStream in = from(start)) {
            int window = 0;
            for (long position = start; position < size; position++) {
                window = window << Byte.SIZE | in.read();
                if (window == KeptRecord.MARK) {
                    return position + 1 - Integer.BYTES;
                }
            }
        }
        return size;
    }

    private InputStream from(long position) throws IOException {
        return new BufferedInputStream(
                Channels.newInputStream(FileChannel.open(file).position(position)));
    }

    private void mend() {
        AtomicFiles.Content whole = out -> {
            for (KeptRecord record : earlier.values()) {
                record.write(out);
            }
        };
        new AtomicFiles().add(file, whole).commit();
        length = earlier.values().stream().mapToLong(KeptRecord::size).sum();
    }
}
