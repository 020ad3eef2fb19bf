package dev.longshot.pipeline;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.Npz;
import dev.longshot.datasets.NumericArray;
import dev.longshot.sampling.Ancestry;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Publishes a command's results. Nothing is touched until all of them are ready, so a failed run leaves earlier ones. */
record RunFolder(Path path, Terminal terminal) {
    static final String MODEL = "gan.npz";
    static final String SCORE = "score.npz";
    static final String RARE_PATH = "rare-path.csv";

    /** Tables that only some runs write, each with the start of its header. */
    private static final Map<String, String> OPTIONAL_FILES = Map.of(
            "mean-paths.csv", "time,", "replicates.csv", "replicate,", "density.csv", "value,density,lower,upper\n");

    private static final List<String> FIGURES = List.of(
            "tail",
            "gain",
            "genealogy",
            "rare-paths",
            "self-similarity",
            "pruning",
            "clone-distance",
            "clones",
            "losses",
            "asked-and-generated",
            "spectra",
            "density",
            "surrogate",
            "density-convergence",
            "convergence",
            "leave-one-out",
            "errors",
            "instanton",
            "instanton-history");

    static RunFolder of(@Nullable Path chosen, Path input, Terminal terminal) {
        return new RunFolder(chosen == null ? Path.of("runs", stem(input)) : chosen, terminal);
    }

    /** Fails now, and not after the work, if the folder cannot take the results or another run has it. */
    FolderLock lock() {
        FolderLock lock = FolderLock.take(path, terminal);
        AtomicFiles.sweep(path);
        return lock;
    }

    /** A file's name without its extension. */
    static String stem(Path file) {
        return String.valueOf(file.getFileName()).replaceFirst("(?<=[^.])\\.[^.]*$", "");
    }

    void publishRun(Config config, Outcome outcome, Result result, Report report) {
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        outcome.learned()
                .filter(learned -> config.trains())
                .ifPresent(learned -> files.put(MODEL, learned.gan().archive()::write));
        outcome.score()
                .filter(score -> config.trainsScore())
                .ifPresent(score -> files.put(SCORE, score.archive()::write));
        Ancestry ancestry = outcome.findings().ancestry();
        if (ancestry != null) {
            files.put("mean-paths.csv", AtomicFiles.text(Csv.ofMeanPaths(outcome, ancestry)));
        }
        files.put(
                "replicates.csv",
                AtomicFiles.text(
                        Csv.ofReplicates(outcome.estimates(), outcome.findings().replicates())));
        files.put("result.json", AtomicFiles.text(Json.write(result)));
        publish(report, files, config.sources());
    }

    /**
     * Writes the report, the resolved configuration and more files, in their order.
     *
     * @param sources the user's own files, which are never replaced, even if they lie here under a result's name
     */
    void publish(Report report, Map<String, AtomicFiles.Content> contents, List<InputFile> sources) {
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
                        FIGURES.stream().filter(name -> !drawn.contains(name)).map(name -> "figures/" + name + ".svg"))
                .forEach(name -> path.resolve(name).toFile().delete());
    }

    /** Says on the terminal what a published report says first. */
    void announce(Page page, Report report) {
        report.warnings().forEach(terminal::warn);
        terminal.out().println(report.headline().text());
        terminal.out().println("Report: " + page.in(path));
    }

    void publishModels(Map<String, Npz> models, Report report) {
        AtomicFiles files = new AtomicFiles();
        Page.TRAINING.addTo(files, report, this);
        models.forEach((name, archive) -> files.add(path.resolve(name), archive::write));
        files.commit();
    }

    void publishPaths(Path input, String table, String summary, Report report) {
        if (holds(RARE_PATH, input)) {
            throw new BadInputException("--out: the results would overwrite " + input + "; choose another folder");
        }
        AtomicFiles files = new AtomicFiles();
        Page.PATHS.addTo(files, report, this);
        files.add(path.resolve(RARE_PATH), table)
                .add(path.resolve("paths.json"), summary)
                .commit();
    }

    void publishTrajectory(double[][] states, Figure picture) {
        AtomicFiles files = new AtomicFiles();
        Page.draw(List.of(picture), terminal)
                .values()
                .forEach(svg -> files.add(path.resolve("trajectory.svg"), out -> out.write(svg)));
        files.add(path.resolve("trajectory.npy"), out -> Npy.write(NumericArray.ofRows(states), out))
                .commit();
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
