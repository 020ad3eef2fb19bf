package dev.longshot.pipeline;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.sampling.Workers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Runs stages, or reads their results back from the run folder, and keeps account of what each cost. */
final class StageStore {
    private static final int FORMAT = 1;
    private static final int HASH_IN_NAME = 16;

    /** A stage's result, and the hash that later stages depend on. */
    record Stored<T>(T value, String hash) {}

    /** What a stage took when it was run, which may have been in an earlier run. */
    record Entry(String name, String hash, long steps, double seconds, boolean reused) {}

    private final Path folder;
    private final Workers workers;
    private final Terminal terminal;
    private final List<Entry> entries = new ArrayList<>();

    StageStore(Path runFolder, Workers workers, Terminal terminal) {
        folder = runFolder.resolve("stages");
        this.workers = workers;
        this.terminal = terminal;
    }

    /** The result is always decoded from its stored form, so a first run and a rerun see the same bits. */
    <T> Stored<T> result(Stage<T> stage) {
        return stored(stage).orElseGet(() -> accepted(stage, run(stage), false));
    }

    private <T> Stored<T> accepted(Stage<T> stage, Npz archive, boolean reused) {
        T value = stage.codec().decode().apply(archive);
        entries.add(new Entry(
                stage.name(),
                stage.hash(),
                (long) archive.number("stage_steps"),
                archive.number("stage_seconds"),
                reused));
        return new Stored<>(value, stage.hash());
    }

    /** The stages that have been asked for, in order. */
    List<Entry> entries() {
        return List.copyOf(entries);
    }

    /** Their solver steps. */
    long steps() {
        return entries.stream().mapToLong(Entry::steps).sum();
    }

    private <T> Optional<Stored<T>> stored(Stage<T> stage) {
        if (!Files.exists(file(stage))) {
            return Optional.empty();
        }
        try {
            Npz archive = Npz.read(file(stage));
            if (!archive.text("stage_hash").equals(stage.hash()) || archive.number("stage_format") != FORMAT) {
                throw new DataFileException(file(stage), "it holds something else");
            }
            Stored<T> result = accepted(stage, archive, true);
            terminal.note(stage.name() + ": unchanged, so it is reused");
            return Optional.of(result);
        } catch (DataFileException e) {
            terminal.warn(file(stage) + " is truncated or damaged, so the stage '" + stage.name() + "' is run again");
            return Optional.empty();
        }
    }

    private <T> Npz run(Stage<T> stage) {
        try (Progress progress = new Progress(stage.name(), terminal)) {
            Stage.Done<T> done = stage.work().apply(total -> workers.reportingTo(progress.start(total)));
            Npz archive = stage.codec()
                    .encode()
                    .apply(done.value())
                    .put("stage_hash", stage.hash())
                    .put("stage_steps", (double) done.steps())
                    .put("stage_seconds", progress.finish())
                    .put("stage_format", FORMAT);
            new AtomicFiles().add(file(stage), archive::write).commit();
            return archive;
        } catch (SimulatorException e) {
            throw new IllegalStateException(
                    "stage '" + stage.name() + "', " + e.getMessage() + "\nThe stages before it are kept.", e);
        }
    }

    private Path file(Stage<?> stage) {
        return folder.resolve(stage.name() + "-" + stage.hash().substring(0, HASH_IN_NAME) + ".npz");
    }
}
