package dev.longshot.pipeline;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/**
 * A file that a configuration names.
 *
 * @param sha256 the hash of its content, which is what stages depend on
 */
record InputFile(Key key, Path path, String sha256) {
    static InputFile configuration(Path file) {
        return new InputFile(new Key("", new Origin(file, 1)), file, Hashes.ofFile(file));
    }

    static Optional<InputFile> named(Section section, String name) {
        Key key = section.key(name);
        return section.optional(name, Kind.FILE)
                .map(path -> new InputFile(key, path, key.blame(() -> Hashes.ofFile(path))));
    }

    /** Reads the file, and blames the key for any fault in it. */
    <T> T read(Function<Path, T> reader) {
        return key.blame(() -> reader.apply(path));
    }
}
