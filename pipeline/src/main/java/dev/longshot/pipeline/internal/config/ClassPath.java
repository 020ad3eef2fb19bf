package dev.longshot.pipeline.internal.config;

import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import java.io.File;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;

/**
 * A user's jar, and all that its manifest's Class-Path leads to. Each jar is a named file, so a cluster's workers get a copy.
 *
 * @param copied whether this is such a worker
 * @param folders those that are named, each as the hash of its content
 */
record ClassPath(InputFile main, List<InputFile> jars, List<String> folders, boolean copied) {
    /** @param written where the configuration says that the jar is, which its relative entries start from */
    static ClassPath of(InputFile main, Path written, Section section) {
        Map<Path, InputFile> jars = new LinkedHashMap<>(Map.of(written, main));
        List<String> folders = new ArrayList<>();
        for (Deque<Path> open = new ArrayDeque<>(List.of(written)); !open.isEmpty(); ) {
            Path place = open.remove();
            for (Path entry : entries(place, Objects.requireNonNull(jars.get(place)))) {
                if (Files.isDirectory(entry)) {
                    folders.add(hashOfClasses(entry));
                } else if (!jars.containsKey(entry)) {
                    section.loaded("jar", entry).ifPresent(jar -> {
                        jars.put(entry, jar);
                        open.add(entry);
                    });
                }
            }
        }
        List<InputFile> libraries = jars.values().stream().skip(1).toList();
        return new ClassPath(main, libraries, folders, !main.path().equals(written));
    }

    /** A worker puts the copies first, since the manifest would lead to whatever lies at those paths on its own disk. */
    URL[] urls() throws MalformedURLException {
        List<URL> urls = new ArrayList<>();
        for (InputFile jar :
                copied ? Stream.concat(jars.stream(), Stream.of(main)).toList() : List.of(main)) {
            urls.add(jar.path().toUri().toURL());
        }
        return urls.toArray(URL[]::new);
    }

    String hash() {
        return Hashes.ofValues(jars.stream().map(InputFile::sha256).toList(), folders);
    }

    /** Java passes over an entry that it cannot use, and so does this. */
    private static List<Path> entries(Path place, InputFile jar) {
        try (JarFile archive = new JarFile(jar.path().toFile())) {
            String listed = Optional.ofNullable(archive.getManifest())
                    .map(manifest -> manifest.getMainAttributes().getValue(Attributes.Name.CLASS_PATH))
                    .orElse("");
            return Arrays.stream(StringUtils.split(listed))
                    .flatMap(entry -> resolved(place, entry).stream())
                    .toList();
        } catch (IOException notAJar) {
            return List.of();
        }
    }

    private static Optional<Path> resolved(Path place, String entry) {
        try {
            return Optional.of(place.toUri().resolve(entry))
                    .filter(uri -> "file".equals(uri.getScheme()))
                    .map(uri -> Path.of(uri).normalize());
        } catch (IllegalArgumentException unusable) {
            return Optional.empty();
        }
    }

    private static String hashOfClasses(Path folder) {
        return Hashes.ofValues(FileUtils.listFiles(folder.toFile(), new String[] {"class"}, true).stream()
                .map(File::toPath)
                .sorted()
                .map(Hashes::ofFile)
                .toList());
    }
}
