package dev.longshot.pipeline;

import dev.longshot.datasets.TextFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A configuration as it was given, which another machine can read again. */
record Source(InputFile file, String text, List<String> overrides, NamedFiles named) {
    private static final int MAX_MEGABYTES = 1;

    static Source read(Path path, List<String> overrides) {
        String text = TextFile.read(path, MAX_MEGABYTES);
        return new Source(
                InputFile.configuration(path, Hashes.ofFile(path)),
                text,
                List.copyOf(overrides),
                new NamedFiles(Map.of()));
    }

    /** Checks it, and gives it to the one of the two that it is for. */
    void open(Consumer<String> notes, Consumer<Config> forSystem, Consumer<DesignConfig> forDesign) {
        Yaml.Mapping yaml = YamlFile.parse(file.path(), text, overrides);
        if (DesignConfig.describes(yaml)) {
            forDesign.accept(DesignConfig.read(this, yaml, notes));
        } else {
            forSystem.accept(Config.read(this, yaml, notes));
        }
    }
}
