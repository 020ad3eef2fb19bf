package dev.longshot.pipeline.internal.report;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.NumericArray;
import dev.longshot.models.internal.stages.LearnedParts;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Publishes a command's results. Nothing is touched until all of them are ready, so a failed run leaves earlier ones. */
public record RunFolder(Path path, Terminal terminal) {
    public static final String MODEL = LearnedParts.MODEL;
    public static final String SCORE = LearnedParts.SCORE;

    public static final String EVENT_PATHS = "event-paths.csv";
    public static final String RETURN_TIMES = "return-times.csv";
    public static final String RARE_PATH = "rare-path.csv";
    public static final String PATHS = "paths.nc";
    public static final String TAIL = "tail.json";
    public static final String RESTARTS = "restarts.csv";

    private static final String CONFIG = "config.yaml";
    /** Tables that only some runs write. One from an earlier run would pass for this one's. */
    private static final List<String> OPTIONAL_FILES = List.of(
            "mean-paths.csv", "replicates.csv", "density.csv", EVENT_PATHS, RETURN_TIMES, PATHS, TAIL, RESTARTS);

    public static RunFolder of(@Nullable Path chosen, Path input, Terminal terminal) {
        return new RunFolder(chosen == null ? Path.of("runs", stem(input)) : chosen, terminal);
    }

    /** Fails now, and not after the work, if the folder cannot take the results or another run has it. */
    public FolderLock lock() {
        FolderLock lock = FolderLock.take(path, terminal);
        AtomicFiles.sweep(path, "", "figures", StageStore.FOLDER);
        return lock;
    }

    /** A file's name without its extension. The standard input is called {@code run}. */
    public static String stem(Path file) {
        return file.toString().equals("-")
                ? "run"
                : String.valueOf(file.getFileName()).replaceFirst("(?<=[^.])\\.[^.]*$", "");
    }

    /**
     * Fails now, and not after the work, if a user's file has the name of a page or of another result that is sure to come.
     *
     * @param sources the run's own inputs, which are left alone in any case
     */
    public void requireRoom(Page page, List<InputFile> sources, String... more) {
        List<String> names = new ArrayList<>(List.of(page.fileName(), page.contentName()));
        names.addAll(page == Page.REPORT ? List.of(CONFIG, "result.json") : List.of());
        names.addAll(List.of(more));
        names.removeIf(name -> isSource(name, sources));
        OwnFiles own = new OwnFiles(path);
        own.requireReplaceable(names);
        own.settle();
    }

    /**
     * Writes the report, the resolved configuration and more files, in their order.
     *
     * @param sources the user's own files, which are never replaced, even if they lie here under a result's name
     */
    public void publish(Report report, Map<String, AtomicFiles.Content> contents, List<InputFile> sources) {
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        if (!isSource(CONFIG, sources)) {
            files.put(CONFIG, AtomicFiles.text(report.configuration()));
        }
        files.putAll(Page.REPORT.files(report, terminal));
        contents.forEach((name, content) -> {
            if (isSource(name, sources)) {
                terminal.note(path.resolve(name) + " is an input of this run, so it is left as it is");
            } else {
                files.put(name, content);
            }
        });
        Predicate<String> optional = name -> OPTIONAL_FILES.contains(name) && !isSource(name, sources);
        new OwnFiles(path).replace(files, optional.or(Page.REPORT::shows));
    }

    /** Writes a page, and more files after it. */
    public void publish(Page page, Report report, Map<String, AtomicFiles.Content> more) {
        Map<String, AtomicFiles.Content> files = page.files(report, terminal);
        files.putAll(more);
        new OwnFiles(path).replace(files, page::shows);
    }

    /** Writes one table that a command also prints, unless that is the table which it read. */
    public void publishTable(String name, String text, Optional<Path> input) {
        input.ifPresent(file -> requireApart(name, file));
        FolderLock lock = lock();
        try (lock) {
            new OwnFiles(path).replace(Map.of(name, AtomicFiles.text(text)), other -> false);
        }
    }

    public void publishPaths(Path input, String table, String summary, Report report) {
        requireApart(RARE_PATH, input);
        Map<String, AtomicFiles.Content> files =
                Map.of(RARE_PATH, AtomicFiles.text(table), "paths.json", AtomicFiles.text(summary));
        publish(Page.PATHS, report, new TreeMap<>(files));
    }

    public void publishTrajectory(double[][] states, Figure picture) {
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        Pictures.of(List.of(picture), terminal)
                .values()
                .forEach(drawn -> files.put("trajectory.svg", AtomicFiles.text(drawn.svg())));
        files.put("trajectory.npy", out -> Npy.write(NumericArray.ofRows(states), out));
        new OwnFiles(path).replace(files, "trajectory.svg"::equals);
    }

    /** Says on the terminal what a published report says first. */
    public void announce(Page page, Report report) {
        announce(page, report, List.of());
    }

    /** The same, with more tables after its first. */
    public void announce(Page page, Report report, List<TextTable> more) {
        terminal.out().println(report.headline().text());
        more.forEach(table -> terminal.out().println(table.text()));
        Finding finding = report.finding();
        (finding == null ? report.warnings() : finding.warnings()).forEach(terminal::warn);
        terminal.out().println("Report: " + page.in(path));
    }

    private void requireApart(String name, Path input) {
        if (holds(name, input)) {
            throw new BadInputException("--out: the results would overwrite " + input + "; choose another folder");
        }
    }

    private boolean isSource(String name, List<InputFile> sources) {
        return sources.stream().anyMatch(source -> holds(name, source.path()));
    }

    private boolean holds(String name, Path file) {
        try {
            return Files.isSameFile(file, path.resolve(name));
        } catch (IOException absent) {
            return false;
        }
    }
}
