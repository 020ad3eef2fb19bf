package dev.longshot.pipeline.internal.settings;

import java.nio.file.Path;
import java.util.function.Function;

/**
 * A file that a configuration names.
 *
 * @param sha256 the hash of its content, which is what stages depend on
 */
public record InputFile(Key key, Path path, String sha256) {
    public static InputFile configuration(Path file, String sha256) {
        return new InputFile(new Key("", new Yaml.Origin(file, 1)), file, sha256);
    }

    /** Reads the file, and blames the key for any fault in it. */
    public <T> T read(Function<Path, T> reader) {
        return key.blame(() -> reader.apply(path));
    }
}
