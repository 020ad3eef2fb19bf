package dev.longshot.pipeline;

import java.nio.file.Path;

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
        return new BadInputException(
                (commandLine() ? "--set " : file + ":" + line + ": ") + (key.isEmpty() ? "" : key + ": ") + problem);
    }
}
