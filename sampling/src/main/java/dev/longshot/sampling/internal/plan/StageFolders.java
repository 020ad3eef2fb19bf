package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Workers;
import java.nio.file.Path;
import java.util.function.Function;

/** Keeps stages in folders. This module writes no files, so a higher one offers that as a service. */
public interface StageFolders {
    /** Does some work with a folder's stages, which nothing else may use meanwhile. */
    <T> T within(Path folder, Workers workers, Function<Stages, T> work);
}
