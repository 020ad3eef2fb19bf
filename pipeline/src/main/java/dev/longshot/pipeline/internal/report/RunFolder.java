package dev.longshot.pipeline.internal.report;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npy;
import dev.longshot.datasets.NumericArray;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Publishes a command's results. Nothing is touched until all of them are ready, so a failed run leaves earlier ones. */
public record RunFolder(Path path, Terminal terminal) {
    public static final String MODEL = "gan.npz";
    public static final String SCORE = "score.npz";
    public static final String RARE_PATH = "rare-path.csv";

    /** Tables that only some runs write, each with the start of its header. */
    private static final Map<String, String> OPTIONAL_FILES = Map.of(
            "mean-paths.csv", "time,", "replicates.csv", "replicate,", "density.csv", "value,density,lower,upper\n");

    public static RunFolder of(@Nullable Path chosen, Path input, Terminal terminal) {
        return new RunFolder(chosen == null ? Path.of("runs", stem(input)) : chosen, terminal);
    }

    /** Fails now, and not after the work, if the folder cannot take the results or another run has it. */
    public FolderLock lock() {
        FolderLock lock = FolderLock.take(path, terminal);
        AtomicFiles.sweep(path, "", "figures", StageStore.FOLDER);
        return lock;
    }

    /** A file's name without its extension. */
    public static String stem(Path file) {
        return String.valueOf(file.getFileName()).replaceFirst("(?<=[^.])\\.[^.]*$", "");
    }

    /**
     * Writes the report, the resolved configuration and more files, in their order.
     *
     * @param sources the user's own files, which are never replaced, even if they lie here under a result's name
     */
    public void publish(Report report, Map<String, AtomicFiles.Content> contents, List<InputFile> sources) {
        List<String> earlier = earlierFigures();
        Predicate<String> free = name -> sources.stream().noneMatch(source -> holds(name, source.path()));
        AtomicFiles files = new AtomicFiles();
        if (free.test("config.yaml")) {
            files.add(path.resolve("config.yaml"), report.configuration());
        }
        Set<String> drawn = Page.REPORT.addTo(files, report, this);
        contents.forEach((name, content) -> {
            if (free.test(name)) {
                files.add(path.resolve(name), content);
            } else {
                terminal.note(path.resolve(name) + " is an input of this run, so it is left as it is");
            }
        });
        files.commit();
        // An earlier run's file would pass for this one's.
        Stream.concat(
                        OPTIONAL_FILES.keySet().stream()
                                .filter(this::writtenHere)
                                .filter(name -> !contents.containsKey(name))
                                .filter(free),
                        earlier.stream().filter(name -> !drawn.contains(name)).map(name -> "figures/" + name + ".svg"))
                .forEach(name -> path.resolve(name).toFile().delete());
    }

    /** Says on the terminal what a published report says first. */
    public void announce(Page page, Report report) {
        report.warnings().forEach(terminal::warn);
        terminal.out().println(report.headline().text());
        terminal.out().println("Report: " + page.in(path));
    }

    public void publishModels(Map<String, AtomicFiles.Content> models, Report report) {
        AtomicFiles files = new AtomicFiles();
        Page.TRAINING.addTo(files, report, this);
        models.forEach((name, content) -> files.add(path.resolve(name), content));
        files.commit();
    }

    public void publishPaths(Path input, String table, String summary, Report report) {
        if (holds(RARE_PATH, input)) {
            throw new BadInputException("--out: the results would overwrite " + input + "; choose another folder");
        }
        AtomicFiles files = new AtomicFiles();
        Page.PATHS.addTo(files, report, this);
        files.add(path.resolve(RARE_PATH), table)
                .add(path.resolve("paths.json"), summary)
                .commit();
    }

    public void publishTrajectory(double[][] states, Figure picture) {
        AtomicFiles files = new AtomicFiles();
        Page.draw(List.of(picture), terminal)
                .values()
                .forEach(svg -> files.add(path.resolve("trajectory.svg"), out -> out.write(svg)));
        files.add(path.resolve("trajectory.npy"), out -> Npy.write(NumericArray.ofRows(states), out))
                .commit();
    }

    /** The figures of the report that is here now, if it can be read. */
    private List<String> earlierFigures() {
        try {
            return Page.REPORT.read(path).figures().stream().map(Figure::name).toList();
        } catch (DataFileException absent) {
            return List.of();
        }
    }

    /** Whether a table is an earlier run's, and not a user's file of the same name. */
    private boolean writtenHere(String name) {
        byte[] header = OPTIONAL_FILES.getOrDefault(name, "").getBytes(StandardCharsets.UTF_8);
        try (InputStream in = Files.newInputStream(path.resolve(name))) {
            return Arrays.equals(header, in.readNBytes(header.length));
        } catch (IOException absent) {
            return false;
        }
    }

    private boolean holds(String name, Path file) {
        try {
            return Files.isSameFile(file, path.resolve(name));
        } catch (IOException absent) {
            return false;
        }
    }
}
