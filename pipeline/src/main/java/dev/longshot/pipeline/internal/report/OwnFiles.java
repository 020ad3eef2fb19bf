package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Hashes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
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

/**
 * The files in a folder that Longshot wrote, and that still are as it wrote them. It replaces and deletes no others. They are
 * listed with their hashes in a hidden file. A folder from version 0.1.0 has no such list, and is told by its files' content.
 */
final class OwnFiles {
    private static final String LIST = ".longshot.files";
    private static final String STAGES = "stages";

    /** A piece of every page that version 0.1.0 wrote. */
    private static final String FIRST_SIGNATURE = ".warnings { background: #fff4e5;";

    /** Tables, each with the start of its header. */
    private static final Map<String, String> TABLES = Map.of(
            "mean-paths.csv",
            "time,",
            "replicates.csv",
            "replicate,",
            "density.csv",
            "value,density,lower,upper\n",
            RunFolder.RARE_PATH,
            "time,rare_path,");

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
            inherited().stream()
                    .filter(name -> Files.isRegularFile(folder.resolve(name)))
                    .forEach(name -> entries.add(new Entry(name, Hashes.ofFile(folder.resolve(name)))));
        }
    }

    /** Writes the list if a model lies here, before a new run's stages could make it look like one that was trained here. */
    void settle() {
        if (!Files.exists(folder.resolve(LIST))
                && Stream.of(RunFolder.MODEL, RunFolder.SCORE)
                        .map(folder::resolve)
                        .anyMatch(Files::exists)) {
            new AtomicFiles().add(folder.resolve(LIST), listing()).commit();
        }
    }

    /** Refuses to go on if any of these would replace a user's file. */
    void requireReplaceable(Collection<String> names) {
        List<String> taken = names.stream()
                .filter(name -> !Files.isDirectory(folder.resolve(name))
                        && Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS)
                        && !owns(name))
                .toList();
        if (!taken.isEmpty()) {
            throw new BadInputException("--out: the results would replace "
                    + taken.stream()
                            .map(name -> folder.resolve(name).toString())
                            .collect(Collectors.joining(", "))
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
        AtomicFiles files = new AtomicFiles().add(folder.resolve(LIST), listing());
        contents.forEach((name, content) -> files.add(folder.resolve(name), content));
        files.commit();
        stale.forEach(name -> folder.resolve(name).toFile().delete());
        entries.removeIf(
                entry -> stale.contains(entry.name) || (contents.containsKey(entry.name) && !written.contains(entry)));
        new AtomicFiles().add(folder.resolve(LIST), listing()).commit();
    }

    /** A page's stored content is of no use to anyone else, so it is Longshot's even if it is damaged. */
    private boolean owns(String name) {
        Path file = folder.resolve(name);
        return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
                && entries.stream().anyMatch(entry -> entry.name.equals(name))
                && (name.endsWith(".html.npz") || entries.contains(new Entry(name, Hashes.ofFile(file))));
    }

    private String listing() {
        return entries.stream()
                .map(entry -> entry.sha256 + "  " + entry.name + "\n")
                .collect(Collectors.joining());
    }

    private static String hash(AtomicFiles.Content content) {
        MessageDigest digest = DigestUtils.getSha256Digest();
        try (OutputStream out = new DigestOutputStream(OutputStream.nullOutputStream(), digest)) {
            content.writeTo(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    /** What version 0.1.0 wrote here, as far as that can be told. */
    private List<String> inherited() {
        List<String> names = new ArrayList<>();
        Optional<String> configuration = Optional.empty();
        for (Page page : Page.values()) {
            Optional<Report> report = page.stored(folder);
            report.ifPresent(found -> {
                names.add(page.contentName());
                found.figures().stream()
                        .flatMap(figure -> page.figureNames(figure.name()).stream())
                        .filter(this::drawnHere)
                        .forEach(names::add);
                Stream.of(page.fileName())
                        .filter(name ->
                                Stream.of(Html.SIGNATURE, FIRST_SIGNATURE).anyMatch(text(name)::contains))
                        .forEach(names::add);
            });
            configuration = page == Page.REPORT ? report.map(Report::configuration) : configuration;
        }
        String result = text("result.json");
        boolean ran = result.matches("(?s)\\{\\s*\"format\": 1,.*\"longshot\":.*")
                && (configuration.isPresent() || Files.isDirectory(folder.resolve(STAGES)));
        boolean paths = names.contains(Page.PATHS.contentName());
        if (ran || configuration.isPresent()) {
            // A result names the files that it read, and those were never written over.
            Predicate<String> output =
                    name -> !result.contains("/" + name + "\"") && !result.contains("\"" + name + "\"");
            Stream.of(
                            ran ? "result.json" : "",
                            configuration
                                            .map(text("config.yaml")::equals)
                                            .orElseGet(() -> text("config.yaml")
                                                    .matches("(?s)(# [^\\n]* was chosen: [^\\n]*\\n)*seed: .*"))
                                    ? "config.yaml"
                                    : "",
                            result.contains("\"surrogate\":") ? "samples.csv" : "",
                            result.contains("\"surrogate\":") ? "surrogate.npz" : "")
                    .filter(name -> !name.isEmpty() && output.test(name))
                    .forEach(names::add);
        }
        TABLES.forEach((name, header) -> Stream.of(name)
                .filter(table ->
                        (table.equals(RunFolder.RARE_PATH) ? paths : ran || names.contains(Page.REPORT.contentName()))
                                && text(table).startsWith(header))
                .forEach(names::add));
        Stream.of("paths.json")
                .filter(name -> paths && text(name).contains("\"self_similarity\""))
                .forEach(names::add);
        Stream.of(RunFolder.MODEL, RunFolder.SCORE).filter(this::trainedHere).forEach(names::add);
        if (drawnHere("trajectory.svg")) {
            names.addAll(List.of("trajectory.svg", "trajectory.npy"));
        }
        return names;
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
