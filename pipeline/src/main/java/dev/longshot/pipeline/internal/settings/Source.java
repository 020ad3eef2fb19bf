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
        Path settled = Pipes.settled(path);
        String text = TextFile.read(settled, MAX_MEGABYTES);
        InputFile file = InputFile.configuration(
                path, path.toString().equals("-") ? DigestUtils.sha256Hex(text) : Hashes.ofFile(settled));
        return new Source(file, text, List.copyOf(overrides), new NamedFiles(Map.of()));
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
            InputFile file = InputFile.of(key, copies.getOrDefault(key.name(), written));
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
        List<String> all =
                Stream.concat(overrides.stream(), Stream.of(override)).toList();
        return new Source(file, text, all, new NamedFiles(Map.of()));
    }
}
