package dev.longshot.pipeline;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.NumericArray;
import dev.longshot.models.gan.Gan;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Publishes a command's results. Nothing is touched until all of them are ready, so a failed run leaves earlier ones. */
record RunFolder(Path path, Terminal terminal) {
    static final String MODEL = "gan.npz";

    /** Fails now, and not after the work, if the folder cannot take the results. */
    static RunFolder open(Path path, Terminal terminal) {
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

    void publishRun(Config config, Outcome outcome, Result result, Report report) {
        AtomicFiles files = new AtomicFiles();
        outcome.learned()
                .filter(learned -> config.trains())
                .ifPresent(
                        learned -> files.add(path.resolve(MODEL), learned.gan().archive()::write));
        // Running a folder's own config.yaml must not cost the user their edits to it.
        if (!config.file()
                .path()
                .toAbsolutePath()
                .normalize()
                .equals(path.resolve("config.yaml").toAbsolutePath().normalize())) {
            files.add(path.resolve("config.yaml"), report.configuration());
        }
        Map<String, byte[]> drawings = addReport(files, report, "report.html", "figures");
        files.add(path.resolve("replicates.csv"), replicates(outcome))
                .add(path.resolve("result.json"), Json.write(result))
                .commit();
        // An earlier run's figure would pass for this one's.
        Stream.of("tail", "pruning", "clone-distance", "clones", "losses", "asked-and-generated", "spectra")
                .filter(name -> !drawings.containsKey(name))
                .forEach(name ->
                        path.resolve("figures").resolve(name + ".svg").toFile().delete());
    }

    void publishModel(Gan gan, Report report) {
        AtomicFiles files = new AtomicFiles();
        addReport(files, report, "training.html", "training-figures");
        files.add(path.resolve(MODEL), gan.archive()::write).commit();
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

    private static String replicates(Outcome outcome) {
        StringBuilder csv = new StringBuilder("replicate");
        outcome.estimates().forEach(estimate -> csv.append(',').append(Numbers.exact(estimate.threshold())));
        double[][] rows = outcome.findings().replicates();
        for (int index = 0; index < rows.length; index++) {
            csv.append('\n').append(index);
            Arrays.stream(rows[index]).forEach(probability -> csv.append(',').append(Numbers.exact(probability)));
        }
        return csv.append('\n').toString();
    }
}
