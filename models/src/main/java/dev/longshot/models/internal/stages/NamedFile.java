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

    /** The refusal of a model or score, as {@code kind} calls it, that was trained for another run. */
    default RuntimeException mismatch(String kind, String trained, String wanted) {
        return key().error(path() + " was trained for " + trained + ", but this run has " + wanted
                + "; remove this key to train a " + kind + " for it");
    }
}
