package dev.longshot.pipeline.internal.settings;

import dev.longshot.pipeline.internal.support.BadInputException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A parsed YAML value that remembers where it was written. */
public sealed interface Yaml {
    Origin origin();

    /** The items of a list. Any other value counts as a list of one. */
    default List<Yaml> items() {
        return List.of(this);
    }

    /** One value, as it was written. */
    record Scalar(String text, boolean quoted, Origin origin) implements Yaml {}

    /**
     * A list.
     *
     * @param unspaced the indices of the unquoted items that only a comma parts from the one before
     */
    record Sequence(List<Yaml> items, Set<Integer> unspaced, Origin origin) implements Yaml {}

    /** Keys with their values, in the order of the file. */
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
