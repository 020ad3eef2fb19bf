package dev.longshot.pipeline;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The data files and models that a configuration names, by key. On another machine, copies stand in for them. */
final class NamedFiles {
    private final Map<String, Path> copies;
    private final Map<String, InputFile> found = new LinkedHashMap<>();

    NamedFiles(Map<String, Path> copies) {
        this.copies = copies;
    }

    InputFile find(Key key, Path written) {
        Path path = copies.getOrDefault(key.name(), written);
        InputFile file = new InputFile(key, path, key.blame(() -> Hashes.ofFile(path)));
        found.put(key.name(), file);
        return file;
    }

    List<InputFile> all() {
        return List.copyOf(found.values());
    }
}
