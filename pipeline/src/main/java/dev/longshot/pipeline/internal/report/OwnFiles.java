package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Hashes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.function.Uncheck;

/**
 * The files in a folder that Longshot wrote, and that still are as it wrote them. It replaces and deletes no others. They are
 * listed with their hashes in a hidden file. A folder from version 0.1.0 has no such list, and is told by its files' content.
 */
final class OwnFiles {
    private static final String LIST = ".longshot.files";
    private static final String STAGES = "stages";

    /** A piece of every page that version 0.1.0 wrote. */
    private static final String FIRST_SIGNATURE = ".warnings { background: #fff4e5;";

    /** How a resolved configuration of that version begins. */
    private static final String RESOLVED = "(?s)(# [^\\n]* was chosen: [^\\n]*\\n)*seed: .*";

    private final Path folder;
    /** A file has two hashes while it is being replaced, so that a kill at any moment leaves it known. */
    private final Set<Entry> entries = new LinkedHashSet<>();

    private record Entry(String name, String sha256) {}

    OwnFiles(Path folder) {
        this.folder = folder;
        if (Files.isRegularFile(folder.resolve(LIST))) {
            text(LIST)
                    .lines()
                    .map(line -> line.split("  ", 2))
                    .filter(parts -> parts.length == 2)
                    .forEach(parts -> entries.add(new Entry(parts[1], parts[0])));
        } else {
            inherited().forEach((name, own) -> {
                if (own && Files.isRegularFile(folder.resolve(name))) {
                    entries.add(new Entry(name, Hashes.ofFile(folder.resolve(name))));
                }
            });
        }
    }

    /** Writes the list if a model lies here, before a new run's stages could make it look like one that was trained here. */
    void settle() {
        Predicate<String> exists = name -> Files.exists(folder.resolve(name));
        if (!exists.test(LIST) && (exists.test(RunFolder.MODEL) || exists.test(RunFolder.SCORE))) {
            listing().commit();
        }
    }

    /** Refuses to go on if any of these would replace a user's file. */
    void requireReplaceable(Collection<String> names) {
        List<String> taken = names.stream()
                .filter(name -> !Files.isDirectory(folder.resolve(name))
                        && Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)
                        && !owns(name))
                .map(name -> folder.resolve(name).toString())
                .toList();
        if (!taken.isEmpty()) {
            throw new BadInputException("--out: the results would replace "
                    + String.join(", ", taken)
                    + ", which Longshot did not write or which changed since; move "
                    + (taken.size() == 1 ? "it" : "them")
                    + " away, or choose another folder. Finished stages are kept");
        }
    }

    /**
     * Writes files together, in their order, and then deletes those of its own that would pass for part of the new set.
     *
     * @param outdated tells such a file by its name
     */
    void replace(Map<String, AtomicFiles.Content> contents, Predicate<String> outdated) {
        requireReplaceable(contents.keySet());
        List<String> stale = entries.stream()
                .map(Entry::name)
                .distinct()
                .filter(name -> !contents.containsKey(name) && outdated.test(name) && owns(name))
                .toList();
        List<Entry> written = contents.entrySet().stream()
                .map(file -> new Entry(file.getKey(), hash(file.getValue())))
                .toList();
        entries.addAll(written);
        AtomicFiles files = listing();
        contents.forEach((name, content) -> files.add(folder.resolve(name), content));
        files.commit();
        stale.forEach(name -> folder.resolve(name).toFile().delete());
        entries.removeIf(
                entry -> stale.contains(entry.name) || (contents.containsKey(entry.name) && !written.contains(entry)));
        listing().commit();
    }

    /** A page's stored content is of no use to anyone else, so it is Longshot's even if it is damaged. */
    private boolean owns(String name) {
        Path file = folder.resolve(name);
        return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
                && entries.stream().anyMatch(entry -> entry.name.equals(name))
                && (name.endsWith(".html.npz") || entries.contains(new Entry(name, Hashes.ofFile(file))));
    }

    /** The list as a file that is yet to be committed. */
    private AtomicFiles listing() {
        Stream<String> lines = entries.stream().map(entry -> entry.sha256 + "  " + entry.name + "\n");
        return new AtomicFiles().add(folder.resolve(LIST), lines.collect(Collectors.joining()));
    }

    private static String hash(AtomicFiles.Content content) {
        MessageDigest digest = DigestUtils.getSha256Digest();
        Uncheck.run(() -> content.writeTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest)));
        return HexFormat.of().formatHex(digest.digest());
    }

    /** What version 0.1.0 may have written here, and whether it did, as far as that can be told. */
    private Map<String, Boolean> inherited() {
        Map<String, Boolean> own = new LinkedHashMap<>();
        for (Page page : Page.values()) {
            page.stored(folder).ifPresent(report -> {
                own.put(page.contentName(), true);
                for (Figure figure : report.figures()) {
                    page.figureNames(figure.name()).forEach(name -> own.put(name, drawnHere(name)));
                }
                String html = text(page.fileName());
                own.put(page.fileName(), html.contains(Html.SIGNATURE) || html.contains(FIRST_SIGNATURE));
            });
        }
        Optional<String> configuration = Page.REPORT.stored(folder).map(Report::configuration);
        String result = text("result.json");
        boolean ran = result.matches("(?s)\\{\\s*\"format\": 1,.*\"longshot\":.*")
                && (configuration.isPresent() || Files.isDirectory(folder.resolve(STAGES)));
        if (ran || configuration.isPresent()) {
            String yaml = text("config.yaml");
            own.put("result.json", ran);
            own.put("config.yaml", configuration.map(yaml::equals).orElseGet(() -> yaml.matches(RESOLVED)));
            own.put("samples.csv", result.contains("\"surrogate\":"));
            own.put("surrogate.npz", result.contains("\"surrogate\":"));
            // A result names the files that it read, and those were never written over.
            Stream.of("result.json", "config.yaml", "samples.csv", "surrogate.npz")
                    .filter(name -> result.contains("/" + name + "\"") || result.contains("\"" + name + "\""))
                    .forEach(own::remove);
        }
        if (ran || own.containsKey(Page.REPORT.contentName())) {
            own.put("mean-paths.csv", text("mean-paths.csv").startsWith("time,"));
            own.put("replicates.csv", text("replicates.csv").startsWith("replicate,"));
            boolean paths = text(RunFolder.TAIL)
                    .endsWith(",\"bytes\":"
                            + folder.resolve(RunFolder.PATHS).toFile().length() + "}");
            Stream.of(RunFolder.TAIL, RunFolder.PATHS).forEach(name -> own.put(name, paths));
            own.put("density.csv", text("density.csv").startsWith("value,density,lower,upper\n"));
        }
        if (own.containsKey(Page.PATHS.contentName())) {
            own.put(RunFolder.RARE_PATH, text(RunFolder.RARE_PATH).startsWith("time,rare_path,"));
            own.put("paths.json", text("paths.json").contains("\"self_similarity\""));
        }
        Stream.of(RunFolder.MODEL, RunFolder.SCORE).forEach(model -> own.put(model, trainedHere(model)));
        Stream.of("trajectory.svg", "trajectory.npy").forEach(name -> own.put(name, drawnHere("trajectory.svg")));
        return own;
    }

    /** A model that was trained here has a stage of its name. */
    private boolean trainedHere(String model) {
        return Arrays.stream(Objects.requireNonNullElse(
                        folder.resolve(STAGES).toFile().list(), new String[0]))
                .anyMatch(stage -> stage.startsWith(RunFolder.stem(Path.of(model)) + "-"));
    }

    private boolean drawnHere(String name) {
        String picture = text(name);
        return picture.contains(Canvas.MAKER)
                || (picture.contains("<!DOCTYPE svg") && picture.contains("clip-path=\"url(#clip"));
    }

    /** The start of a file; empty if there is none. */
    private String text(String name) {
        try (InputStream in = Files.newInputStream(folder.resolve(name))) {
            return new String(in.readNBytes(1 << 24), StandardCharsets.UTF_8);
        } catch (IOException absent) {
            return "";
        }
    }
}
