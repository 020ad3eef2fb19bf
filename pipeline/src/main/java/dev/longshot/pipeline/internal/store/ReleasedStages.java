package dev.longshot.pipeline.internal.store;

import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.plan.NotInherited;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Stage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The stages that earlier releases left in a folder. Those tried fewer methods and ranked them by other rules, so today's choice might
 * pass their answer over. They are listed in a hidden file when this version first runs there, and so are never confused with its own.
 *
 * @param names those of their files and of their folders of checkpoints
 */
public record ReleasedStages(Path folder, Set<String> names) {
    private static final String LIST = ".longshot.inherited";

    public static ReleasedStages in(Path folder) {
        Path list = folder.resolve(LIST);
        Set<String> names = new TreeSet<>();
        if (Files.exists(list)) {
            try {
                names.addAll(Files.readAllLines(list));
            } catch (IOException e) {
                throw new DataFileException(list, e);
            }
        } else {
            for (String part : List.of(StageStore.FOLDER, StageStore.CHECKPOINTS)) {
                Collections.addAll(
                        names,
                        Objects.requireNonNullElse(folder.resolve(part).toFile().list(), new String[0]));
            }
        }
        return new ReleasedStages(folder, names);
    }

    /** Writes the list, unless that is done. It must come before any stage is run. */
    public void keep() {
        if (Files.notExists(folder.resolve(LIST))) {
            String lines = names.stream().map(name -> name + "\n").collect(Collectors.joining());
            new AtomicFiles().add(folder.resolve(LIST), lines).commit();
        }
    }

    /**
     * A store that goes on with a release's run, if that had begun the estimate of this job.
     *
     * @param planned plans the job on any store, and records none of its choices
     */
    public StageStore resuming(StageStore store, Function<StageStore, Plan> planned) {
        if (names.isEmpty()) {
            return store;
        }
        MissingStage end = new MissingStage() {
            private static final long serialVersionUID = 1;

            @Override
            public void expect(Stage<?> stage) {
                if (stage.name().equals(Stage.ESTIMATE)) {
                    salvage(stage);
                }
            }
        };
        StageStore dry = new StageStore(folder, end, Terminal.silent()).inheriting(this::holds);
        boolean held = false;
        try {
            planned.apply(dry).run();
        } catch (MissingStage e) {
            held = holds(end.stage());
        } catch (NotInherited beforeItsChoice) {
            held = false;
        }
        if (held && end.stage().name().equals(Stage.ESTIMATE)) {
            return store.inheriting(this::holds);
        }
        // A pilot that another job's finished run left does not make this one begun.
        boolean unfinished = names.stream().noneMatch(name -> name.startsWith(Stage.ESTIMATE));
        return held || (unfinished && !dry.entries().isEmpty()) ? store.continuing() : store;
    }

    private boolean holds(Stage<?> stage) {
        return names.contains(StageStore.fileName(stage))
                || names.contains(
                        StageStore.checkpoints(folder, stage).getFileName().toString());
    }
}
