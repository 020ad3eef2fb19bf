package dev.longshot.pipeline.internal.external;

import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A user's program, as a list of arguments.
 *
 * @param directory which relative paths start from
 * @param timeout the seconds that it may stay silent
 * @param retries how often a failure is tried again
 * @param files the files among its arguments, and others that the user says it depends on
 */
public record Program(
        List<String> arguments, Path directory, double timeout, int retries, List<InputFile> files, Key key) {
    public static Program read(Section section, double defaultTimeout) {
        Key key = section.key("command");
        List<String> arguments = section.list("command", Kind.TEXT.where("an argument", text -> !text.contains("\0")));
        Path beside = key.origin().file().toAbsolutePath().normalize().resolveSibling("");
        Path directory = section.get("directory", Kind.FILE, beside);
        if (!Files.isDirectory(directory)) {
            throw section.key("directory").error(directory + " is not a folder");
        }
        if (arguments.isEmpty() || located(arguments.get(0), directory).isEmpty()) {
            throw key.error("there is no program '"
                    + arguments.stream().findFirst().orElse("") + "' that can be run, on the PATH or from " + directory
                    + "; no shell reads the command, so write it as a list, such as [python3, model.py] or [./model]");
        }
        List<InputFile> files = Stream.concat(
                        arguments.stream().map(directory::resolve).filter(Files::isRegularFile),
                        section.has("files") ? section.list("files", Kind.FILE).stream() : Stream.empty())
                .map(file -> new InputFile(key, file.normalize(), key.blame(() -> Hashes.ofFile(file))))
                .toList();
        double timeout = section.get("timeout", Kind.POSITIVE, defaultTimeout);
        int retries = section.get("retries", Kind.count(0, 10), 2);
        return new Program(arguments, directory, timeout, retries, files, key);
    }

    /** What decides its answers, as far as can be seen. */
    public String fingerprint() {
        return Hashes.ofValues(arguments, files.stream().map(InputFile::sha256).toList());
    }

    /** A hash of the program that the PATH leads to. */
    public String found() {
        return located(arguments.get(0), directory)
                .filter(Files::isReadable)
                .map(Hashes::ofFile)
                .orElse("");
    }

    /** The same for another machine, where an interpreter may be another build; so it counts only if it is all that there is. */
    String portable() {
        return Hashes.ofValues(fingerprint(), files.isEmpty() ? found() : "");
    }

    /** Where the system would find a program. */
    public static Optional<Path> located(String name, Path directory) {
        String[] path = Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator);
        boolean hasFolder = name.contains("/") || name.contains(File.separator);
        Stream<Path> places =
                hasFolder ? Stream.of(directory) : Arrays.stream(path).map(Path::of);
        return places.flatMap(place -> Stream.of(name, name + ".exe").map(place::resolve))
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst();
    }
}
