package dev.longshot.pipeline.internal.settings;

import dev.longshot.models.internal.stages.NamedFile;
import dev.longshot.pipeline.internal.support.Hashes;
import java.nio.file.Path;

/**
 * A file that a configuration names.
 *
 * @param sha256 the hash of its content, which is what stages depend on
 */
public record InputFile(Key key, Path path, String sha256) implements NamedFile {
    /** Hashes a file, and blames the key if it cannot be read. */
    public static InputFile of(Key key, Path path) {
        return new InputFile(key, path, key.blame(() -> Hashes.ofFile(path)));
    }

    public static InputFile configuration(Path file, String sha256) {
        return new InputFile(new Key("", new Yaml.Origin(file, 1)), file, sha256);
    }
}
