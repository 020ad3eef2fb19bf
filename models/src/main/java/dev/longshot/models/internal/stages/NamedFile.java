package dev.longshot.models.internal.stages;

import dev.longshot.sampling.internal.plan.Setting;
import java.nio.file.Path;
import java.util.function.Function;

/** A file that a setting names. */
public interface NamedFile {
    Setting key();

    Path path();

    /** The hash of its content, which is what stages depend on. */
    String sha256();

    /** Reads the file, and blames the key for any fault in it. */
    default <T> T read(Function<Path, T> reader) {
        return key().blame(() -> reader.apply(path()));
    }
}
