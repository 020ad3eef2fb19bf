package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** Keeps two runs out of one folder. The system releases the lock when its process ends, however that happens. */
public final class FolderLock implements AutoCloseable {
    private static final String NAME = ".longshot.lock";

    /** On some systems, closing any channel to a file drops the process's lock on it, so no second one may be opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;
    private final boolean newFolder;

    private FolderLock(Path file, FileChannel channel, boolean newFolder) {
        this.file = file;
        this.channel = channel;
        this.newFolder = newFolder;
    }

    static FolderLock take(Path folder, Terminal terminal) {
        boolean newFolder = Files.notExists(folder);
        try {
            Files.createDirectories(folder.toAbsolutePath());
            Path file = folder.toRealPath().resolve(NAME);
            if (!HELD.add(file)) {
                throw inUse(folder);
            }
            localOnly(file, mounts())
                    .ifPresent(reason -> terminal.warn(folder + " is on " + reason
                            + ", so its lock holds only on this machine; start no second run in it on another"));
            try {
                return new FolderLock(file, locked(file, folder, terminal), newFolder);
            } catch (IOException | RuntimeException e) {
                HELD.remove(file);
                throw e;
            }
        } catch (IOException e) {
            throw new BadInputException("--out: " + folder + " is not a folder that can be written to ("
                    + AtomicFiles.reason(e) + "); choose another");
        }
    }

    /**
     * Some network file systems grant every lock, and tell no other machine of it.
     *
     * @param mounts the lines of Linux's table of mounts
     * @return the file system and its option, if the file is on one of those
     */
    static Optional<String> localOnly(Path file, List<String> mounts) {
        return mounts.stream()
                .map(line -> line.split(" ", -1))
                .filter(fields -> fields.length > 3 && file.startsWith(fields[1].replace("\\040", " ")))
                // Of two mounts at one place, the later hides the earlier.
                .reduce((first, second) -> second[1].length() >= first[1].length() ? second : first)
                .flatMap(mount -> localOption(mount[2], mount[3]).map(option -> mount[2] + " with " + option));
    }

    private static Optional<String> localOption(String fileSystem, String options) {
        if (fileSystem.startsWith("fuse") && !fileSystem.equals("fuseblk")) {
            return Optional.of("no promise of shared locks");
        }
        return Stream.of("nolock", "local_lock=all", "local_lock=posix", "localflock", "noflock", "nobrl")
                .filter(List.of(options.split(",", -1))::contains)
                .findFirst();
    }

    private static List<String> mounts() {
        try {
            return Files.readAllLines(Path.of("/proc/self/mounts"), StandardCharsets.ISO_8859_1);
        } catch (IOException notLinux) {
            return List.of();
        }
    }

    private static FileChannel locked(Path file, Path folder, Terminal terminal) throws IOException {
        while (true) {
            Optional<Object> before = identity(file);
            FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            try {
                if (channel.tryLock() == null) {
                    channel.close();
                    throw inUse(folder);
                }
            } catch (IOException unsupported) {
                terminal.warn(folder + " cannot be locked (" + AtomicFiles.reason(unsupported)
                        + "), so start no second run in it");
                return channel;
            }
            // A run that was just ending may have deleted the file that is now locked.
            if (before.isPresent() && before.equals(identity(file))) {
                return channel;
            }
            channel.close();
        }
    }

    private static Optional<Object> identity(Path file) throws IOException {
        try {
            return Optional.of(Objects.requireNonNullElse(
                    Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file));
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        }
    }

    private static BadInputException inUse(Path folder) {
        return new BadInputException("--out: " + folder
                + " is locked by another run, which is still going; wait for it, stop it, or choose another folder");
    }

    @Override
    public void close() {
        file.toFile().delete();
        IOUtils.closeQuietly(channel);
        HELD.remove(file);
        if (newFolder) {
            // Only an empty folder is deleted by this.
            file.resolveSibling("").toFile().delete();
        }
    }
}
