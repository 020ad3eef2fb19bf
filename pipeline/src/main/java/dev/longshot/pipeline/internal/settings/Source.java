package dev.longshot.pipeline.internal.settings;

import dev.longshot.datasets.TextFile;
import dev.longshot.pipeline.internal.support.Hashes;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;

/** A configuration as it was given, which another machine can read again. */
public record Source(InputFile file, String text, List<String> overrides, Source.NamedFiles named) {
    private static final int MAX_MEGABYTES = 1;

    /** The path {@code -} stands for the standard input. Paths in such a configuration start from the working directory. */
    public static Source read(Path path, List<String> overrides) {
        if (path.toString().equals("-")) {
            String piped = TextFile.read(Path.of("/dev/stdin"), MAX_MEGABYTES);
            return new Source(
                    InputFile.configuration(path, DigestUtils.sha256Hex(piped)),
                    piped,
                    List.copyOf(overrides),
                    new NamedFiles(Map.of()));
        }
        String text = TextFile.read(path, MAX_MEGABYTES);
        return new Source(
                InputFile.configuration(path, Hashes.ofFile(path)),
                text,
                List.copyOf(overrides),
                new NamedFiles(Map.of()));
    }

    /** The data files and models that a configuration names, by key. On another machine, copies stand in for them. */
    public static final class NamedFiles {
        private final Map<String, Path> copies;
        private final Map<String, InputFile> found = new LinkedHashMap<>();

        public NamedFiles(Map<String, Path> copies) {
            this.copies = copies;
        }

        Optional<InputFile> findIfThere(Key key, Path written) {
            return (copies.isEmpty() ? Files.isRegularFile(written) : copies.containsKey(key.name()))
                    ? Optional.of(find(key, written))
                    : Optional.empty();
        }

        InputFile find(Key key, Path written) {
            Path path = copies.getOrDefault(key.name(), written);
            InputFile file = new InputFile(key, path, key.blame(() -> Hashes.ofFile(path)));
            found.put(key.name(), file);
            return file;
        }

        public List<InputFile> all() {
            return List.copyOf(found.values());
        }
    }

    /** Its keys and values, with the overrides laid over them. */
    public Yaml.Mapping parse() {
        return YamlFile.parse(file.path(), text, overrides);
    }

    /** The same with one more override. */
    public Source with(String override) {
        return new Source(
                file,
                text,
                Stream.concat(overrides.stream(), Stream.of(override)).toList(),
                new NamedFiles(Map.of()));
    }
}
