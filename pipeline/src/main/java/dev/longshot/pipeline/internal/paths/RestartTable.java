package dev.longshot.pipeline.internal.paths;

import dev.longshot.pipeline.internal.estimate.Findings;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.store.StateFolder;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.plan.KeptPaths;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.io.FileUtils;

/** The restart files on the kept paths: their further names in {@code restarts}, and {@code restarts.csv}. */
record RestartTable(KeptPaths kept, StateFolder store) {
    private static final String FOLDER = "restarts";
    private static final String NAMES = "step-\\d+-\\d+";

    /** Gives the files their names in a run folder, in place of an earlier run's, and gives the table. Paths that share a past share its files. */
    String publish(Path run) {
        Path folder = run.resolve(FOLDER);
        clear(run);
        Map<Path, String> names = new HashMap<>();
        StringBuilder table = new StringBuilder("path,weight,outcome,step,time,file\n");
        for (int index = 0; index < kept.paths().size(); index++) {
            PathSample.Path path = kept.paths().get(index);
            Set<Path> seen = new HashSet<>();
            for (PathPoint point : path.last().path()) {
                if (point.state().length > 0
                        && Files.exists(store.file(point.state()))
                        && seen.add(store.file(point.state()))) {
                    long step = Math.round(point.step() + point.state()[1]);
                    String name = names.computeIfAbsent(
                            store.file(point.state()),
                            file -> linked(file, folder.resolve("step-" + step + "-" + names.size())));
                    table.append(index + ","
                            + Csv.cells(path.weight(), kept.keeping().sign() * path.height()) + "," + step + ","
                            + Findings.time(
                                    (double) step * kept.keeping().simulator().timeStep()) + "," + FOLDER + "/" + name
                            + "\n");
                }
            }
        }
        return table.toString();
    }

    /** Takes away the names that an earlier run gave. Its files stay with its stages. */
    static void clear(Path run) {
        Arrays.stream(Objects.requireNonNullElse(run.resolve(FOLDER).toFile().listFiles(), new File[0]))
                .filter(file -> file.getName().matches(NAMES))
                .forEach(FileUtils::deleteQuietly);
    }

    private static String linked(Path file, Path name) {
        try {
            Files.createDirectories(name.resolveSibling(""));
            AtomicFiles.link(file, name);
            return String.valueOf(name.getFileName());
        } catch (IOException e) {
            throw AtomicFiles.failure(name, e);
        }
    }
}
