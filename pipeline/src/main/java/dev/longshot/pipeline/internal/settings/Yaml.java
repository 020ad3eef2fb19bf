package dev.longshot.pipeline.internal.settings;

import dev.longshot.pipeline.internal.support.BadInputException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A parsed YAML value that remembers where it was written. */
public sealed interface Yaml {
    Origin origin();

    record Scalar(String text, boolean quoted, Origin origin) implements Yaml {}

    record Sequence(List<Yaml> items, Origin origin) implements Yaml {}

    record Mapping(Map<String, Yaml> entries, Origin origin) implements Yaml {}

    /** A key with nothing after it, or with {@code null}: the same as leaving it out. */
    record Nothing(Origin origin) implements Yaml {}

    /**
     * Where a setting was written.
     *
     * @param file the configuration
     * @param line its line, from 1; 0 for a setting given with {@code --set}
     */
    record Origin(Path file, int line) {
        boolean commandLine() {
            return line == 0;
        }

        BadInputException error(String key, String problem) {
            return new BadInputException((commandLine() ? "--set " : file + ":" + line + ": ")
                    + (key.isEmpty() ? "" : key + ": ")
                    + problem);
        }
    }
}
