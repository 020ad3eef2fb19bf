package dev.longshot.pipeline.internal.run;

import dev.longshot.pipeline.internal.report.FolderLock;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.StageFolders;
import dev.longshot.sampling.internal.plan.Stages;
import java.nio.file.Path;
import java.util.function.Function;

/** Keeps the library's stages as a run folder does, under the same lock. */
public final class LibraryFolders implements StageFolders {
    @Override
    public <T> T within(Path folder, Workers workers, Function<Stages, T> work) {
        FolderLock lock = new RunFolder(folder, Terminal.silent()).lock();
        try (lock) {
            return work.apply(
                    Execution.plain(folder, Terminal.silent(), workers).store());
        }
    }
}
