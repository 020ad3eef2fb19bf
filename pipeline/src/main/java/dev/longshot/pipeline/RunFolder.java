package dev.longshot.pipeline;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.NumericArray;
import dev.longshot.models.gan.Gan;
import dev.longshot.sampling.Ancestry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Publishes a command's results. Nothing is touched until all of them are ready, so a failed run leaves earlier ones. */
record RunFolder(Path path, Terminal terminal) {
    static final String MODEL = "gan.npz";
    static final String RARE_PATH = "rare-path.csv";
    static final String PATHS_PAGE = "paths.html";

    /** Fails now, and not after the work, if the folder cannot take the results. */
    static RunFolder open(@Nullable Path chosen, Path input, Terminal terminal) {
        Path path = chosen == null ? Path.of("runs", stem(input)) : chosen;
        Path existing = path.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            throw new BadInputException(
                    "--out: " + existing + " is not a folder that can be written to; choose another");
        }
        return new RunFolder(path, terminal);
    }

    /** A file's name without its extension. */
    static String stem(Path file) {
        return String.valueOf(file.getFileName()).replaceFirst("(?<=[^.])\\.[^.]*$", "");
    }

    void publishRun(Config config, Outcome outcome, Result result, Report report) {
        AtomicFiles files = new AtomicFiles();
        outcome.learned()
                .filter(learned -> config.trains())
                .ifPresent(
                        learned -> files.add(path.resolve(MODEL), learned.gan().archive()::write));
        // Running a folder's own config.yaml must not cost the user their edits to it.
        if (!holds("config.yaml", config.file().path())) {
            files.add(path.resolve("config.yaml"), report.configuration());
        }
        Map<String, byte[]> drawings = addReport(files, report, "report.html", "figures");
        Ancestry ancestry = outcome.findings().ancestry();
        if (ancestry != null) {
            files.add(path.resolve("mean-paths.csv"), Csv.ofMeanPaths(outcome, ancestry));
        }
        files.add(path.resolve("replicates.csv"), Csv.ofReplicates(outcome))
                .add(path.resolve("result.json"), Json.write(result))
                .commit();
        // An earlier run's file would pass for this one's.
        if (ancestry == null) {
            path.resolve("mean-paths.csv").toFile().delete();
        }
        Stream.of(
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
                        "spectra")
                .filter(name -> !drawings.containsKey(name))
                .forEach(name ->
                        path.resolve("figures").resolve(name + ".svg").toFile().delete());
    }

    void publishModel(Gan gan, Report report) {
        AtomicFiles files = new AtomicFiles();
        addReport(files, report, "training.html", "training-figures");
        files.add(path.resolve(MODEL), gan.archive()::write).commit();
    }

    void publishPaths(Path input, String table, String summary, Report report) {
        if (holds(RARE_PATH, input)) {
            throw new BadInputException("--out: the results would overwrite " + input + "; choose another folder");
        }
        AtomicFiles files = new AtomicFiles();
        addReport(files, report, PATHS_PAGE, "paths-figures");
        files.add(path.resolve(RARE_PATH), table)
                .add(path.resolve("paths.json"), summary)
                .commit();
    }

    void publishTrajectory(double[][] states, Figure picture) {
        AtomicFiles files = new AtomicFiles();
        draw(List.of(picture))
                .values()
                .forEach(svg -> files.add(path.resolve("trajectory.svg"), out -> out.write(svg)));
        files.add(path.resolve("trajectory.npy"), out -> Npy.write(NumericArray.ofRows(states), out))
                .commit();
    }

    private Map<String, byte[]> addReport(AtomicFiles files, Report report, String page, String folder) {
        Map<String, byte[]> drawings = draw(report.figures());
        drawings.forEach((name, svg) -> files.add(path.resolve(folder).resolve(name + ".svg"), out -> out.write(svg)));
        files.add(path.resolve(page), report.html(drawings));
        return drawings;
    }

    /** Java cannot draw on a machine without fonts, as compute nodes often are. That must not cost the numbers. */
    private Map<String, byte[]> draw(List<Figure> figures) {
        Map<String, byte[]> drawings = new LinkedHashMap<>();
        for (Figure figure : figures) {
            try {
                drawings.put(figure.name(), figure.svg());
            } catch (RuntimeException | LinkageError | InternalError e) {
                terminal.warn("the figure '" + figure.name() + "' could not be drawn (" + e
                        + "); Java needs fontconfig and a font");
            }
        }
        return drawings;
    }

    private boolean holds(String name, Path file) {
        return file.toAbsolutePath()
                .normalize()
                .equals(path.resolve(name).toAbsolutePath().normalize());
    }
}
