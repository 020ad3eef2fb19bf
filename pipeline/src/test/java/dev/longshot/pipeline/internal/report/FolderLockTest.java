package dev.longshot.pipeline.internal.report;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FolderLockTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "nfs4 rw,vers=4.2,local_lock=none | ",
                "nfs rw,vers=3,nolock,local_lock=all | nfs with nolock",
                "nfs4 rw,local_lock=posix | nfs4 with local_lock=posix",
                "lustre rw,flock | ",
                "lustre rw,localflock | lustre with localflock",
                "fuse.sshfs rw | fuse.sshfs with no promise of shared locks",
            })
    void aLockThatOtherMachinesWouldNotSeeIsNamed(String mount, String reason) {
        List<String> mounts = List.of(
                "disk / ext4 rw 0 0",
                "host:/a /my\\040work " + mount + " 0 0",
                "host:/b /my\\040work/runs2 nfs nolock 0 0");
        assertEquals(
                Optional.ofNullable(reason), FolderLock.localOnly(Path.of("/my work/runs/job/.longshot.lock"), mounts));
    }
}
