package dev.longshot.pipeline.internal.external;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ScratchFolderTest {
    @TempDir
    Path parent;

    private Path left(String name, String machine) throws IOException {
        Path folder = Files.createDirectory(parent.resolve(name));
        Files.writeString(folder.resolve("state-0"), "0.5");
        return Files.writeString(folder.resolve(ScratchFolder.OWNER), machine);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void onlyTheFoldersOfThisMachinesDeadJobsAreDeleted() throws IOException {
        ScratchFolder first = new ScratchFolder(parent);
        first.make();
        String machine = Files.readString(first.path().resolve(ScratchFolder.OWNER));
        first.delete();
        left("longshot-0-1", machine);
        Path running = left("longshot-0-2", machine);
        left("longshot-0-3", "another-" + machine);
        Files.delete(left("longshot-0-4", machine));
        left("results", machine);

        try (FileChannel channel = FileChannel.open(running, StandardOpenOption.WRITE)) {
            assertNotNull(channel.tryLock());
            ScratchFolder next = new ScratchFolder(parent);
            next.make();
            next.delete();
        }

        assertEquals(
                Set.of("longshot-0-2", "longshot-0-3", "longshot-0-4", "results"),
                Set.of(parent.toFile().list()));
    }
}
