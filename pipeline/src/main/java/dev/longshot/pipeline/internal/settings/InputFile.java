package dev.longshot.pipeline.internal.settings;

import dev.longshot.models.internal.stages.NamedFile;
import java.nio.file.Path;

/**
 * A file that a configuration names.
 *
 * @param sha256 the hash of its content, which is what stages depend on
 */
public record InputFile(Key key, Path path, String sha256) implements NamedFile {
    public static InputFile configuration(Path file, String sha256) {
        return new InputFile(new Key("", new Yaml.Origin(file, 1)), file, sha256);
    }
}
