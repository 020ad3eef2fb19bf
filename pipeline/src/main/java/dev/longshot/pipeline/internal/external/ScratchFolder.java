package dev.longshot.pipeline.internal.external;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * One job's folder of restart files. A job that is killed cannot delete its own, so the next one does. It knows such a folder by a file that
 * names this machine and is no longer locked. Other machines' folders are left, since a network's locks may not reach that far.
 */
public final class ScratchFolder {
    static final String OWNER = ".longshot.owner";

    private static final String OWN_PREFIX =
            "longshot-" + ProcessHandle.current().pid() + "-";

    private final Path path;
    private boolean made;
    private @Nullable FileChannel lock;

    /** Only names a new folder within another. */
    public ScratchFolder(Path parent) {
        path = parent.resolve(OWN_PREFIX + System.nanoTime());
    }

    public Path path() {
        return path;
    }

    synchronized void make() throws IOException {
        Files.createDirectories(path);
        if (made) {
            return;
        }
        made = true;
        try {
            String machine = Files.readString(Path.of("/proc/sys/kernel/hostname"));
            deleteAbandoned(machine);
            lock = FileChannel.open(path.resolve(OWNER), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (lock.tryLock() != null) {
                lock.write(ByteBuffer.wrap(machine.getBytes(StandardCharsets.UTF_8)));
            }
        } catch (IOException noNameOrLock) {
            // The folder then names no machine, and no other job deletes it.
        }
    }

    synchronized void delete() {
        IOUtils.closeQuietly(lock);
        FileUtils.deleteQuietly(path.toFile());
    }

    /** This process's own are not even opened, since closing a file would drop their locks. */
    private void deleteAbandoned(String machine) {
        File[] others = path.resolveSibling("")
                .toFile()
                .listFiles((parent, name) -> name.matches("longshot-\\d+--?\\d+") && !name.startsWith(OWN_PREFIX));
        for (File other : Objects.requireNonNullElse(others, new File[0])) {
            if (!FileUtils.isSymlink(other) && abandoned(other.toPath().resolve(OWNER), machine)) {
                FileUtils.deleteQuietly(other);
            }
        }
    }

    private static boolean abandoned(Path owner, String machine) {
        try {
            if (!Files.isRegularFile(owner) || !Files.readString(owner).equals(machine)) {
                return false;
            }
            try (FileChannel channel = FileChannel.open(owner, StandardOpenOption.WRITE)) {
                return channel.tryLock() != null;
            }
        } catch (IOException | OverlappingFileLockException notOurs) {
            return false;
        }
    }
}
