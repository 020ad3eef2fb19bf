package dev.longshot.pipeline.internal.store;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npz;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.pipeline.internal.support.Stopped;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.paths.Keeping;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.paths.StateStore;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Has stages run, or reads their results back from the run folder, and keeps account of what each cost. */
public final class StageStore implements Stages {
    public static final String FOLDER = "stages";
    public static final String CHECKPOINTS = "checkpoints";
    static final String STATES = "states";
    private static final int HASH_IN_NAME = 16;

    private static final int FORMAT = 1;

    /** The names of a sample's arrays begin with this. */
    private static final String PATHS = "stage_paths_";

    /** What does a stage's work. */
    public interface Runner {
        /**
         * Computes a stage's {@link #archive}, and writes it.
         *
         * @param earlier the files of the stages before it
         */
        <T> Npz run(Stage<T> stage, List<Path> earlier, Path file);

        /** Puts together a stage all of whose work was kept, although the run is stopping. Nothing is written. */
        <T> Npz salvage(Stage<T> stage);

        /** Hears of each stage that is asked for, before the folder is. */
        default void expect(Stage<?> stage) {}

        /** Where the states of a stage's paths go if they are too large for the heap. */
        default StateStore states(Stage<?> stage) {
            return StateStore.NONE;
        }
    }

    /**
     * What a stage took when it was run, which may have been in an earlier run.
     *
     * @param stopped whether it was cut short, or never begun
     * @param emulatorSteps null unless it ran on the emulator
     */
    public record Entry(
            String name,
            String hash,
            long steps,
            double seconds,
            boolean reused,
            boolean stopped,
            @Nullable Long emulatorSteps) {}

    private final Path folder;
    private final Runner runner;
    private final Terminal terminal;
    private final List<Entry> entries = new ArrayList<>();
    private final List<Path> files = new ArrayList<>();
    private Optional<Predicate<Stage<?>>> released = Optional.empty();
    private boolean begun;
    private Optional<Kept> paths = Optional.empty();
    private Function<Stage<?>, Optional<Path>> lender = stage -> Optional.empty();
    private @Nullable Stopped stopped;

    public StageStore(Path runFolder, Runner runner, Terminal terminal) {
        folder = runFolder.resolve(FOLDER);
        this.runner = runner;
        this.terminal = terminal;
    }

    /** Has the run go on as a release began it, which left these stages. */
    public StageStore inheriting(Predicate<Stage<?>> left) {
        released = Optional.of(left);
        return this;
    }

    @Override
    public boolean inherited() {
        return released.isPresent();
    }

    /** Has the run use the pilot and the trials that a release began. */
    public StageStore continuing() {
        begun = true;
        return this;
    }

    @Override
    public boolean begunByRelease() {
        return begun;
    }

    @Override
    public boolean holds(Stage<?> stage) {
        return released.isPresent() && released.get().test(stage);
    }

    static <T> Npz archive(Stage<T> stage, Stage.Done<T> done, double seconds) {
        Npz archive = StageFormats.encode(stage.type(), done.value());
        if (!done.paths().paths().isEmpty()) {
            AtomicInteger part = new AtomicInteger();
            done.paths().write(values -> archive.put(PATHS + part.getAndIncrement(), values));
        }
        return archive.put("stage_hash", hashOf(stage))
                .put("stage_steps", (double) done.steps())
                .put("stage_seconds", seconds)
                .put("stage_format", FORMAT);
    }

    /** The result is always decoded from its stored form, so a first run and a rerun see the same bits. */
    @Override
    public <T> Stored<T> result(Stage<T> stage) {
        runner.expect(stage);
        lender.apply(stage).filter(any -> Files.notExists(file(stage))).ifPresent(other -> borrow(stage, other));
        Stored<T> result = stored(stage)
                .orElseGet(() -> accepted(stage, runner.run(stage, List.copyOf(files), file(stage)), false, false));
        files.add(file(stage));
        return result;
    }

    @Override
    public <T> T replicated(int replicates, IntFunction<Stage<? extends T>> stages) {
        try {
            return result(stages.apply(replicates)).value();
        } catch (Stopped early) {
            if (early.replicates() == 0) {
                throw early;
            }
            stopped = new Stopped(early.getMessage() + ", with " + Numbers.count(early.replicates()) + " of "
                    + Numbers.count(replicates) + " replicates");
            return salvaged(stages.apply(early.replicates()));
        }
    }

    @Override
    public <T> Optional<T> unlessStopped(Stage<T> stage) {
        try {
            return Optional.of(result(stage).value());
        } catch (Stopped early) {
            stopped = Objects.requireNonNullElse(stopped, early);
            entries.add(new Entry(stage.name(), hashOf(stage), 0, 0, false, true, null));
            return Optional.empty();
        }
    }

    @Override
    public StateStore states(Stage<?> stage, Keeping keeping) {
        return keeping.spills() ? runner.states(stage) : StateStore.IN_MEMORY;
    }

    @Override
    public Optional<Kept> paths() {
        return paths;
    }

    /** The files of those finished stages that have some names. */
    public Map<String, Path> finished(Set<String> names) {
        Map<String, Path> found = new TreeMap<>();
        entries.stream()
                .filter(entry -> names.contains(entry.name))
                .forEach(entry -> found.putIfAbsent(
                        entry.name, folder.resolve(entry.name + "-" + entry.hash.substring(0, HASH_IN_NAME) + ".npz")));
        return found;
    }

    /** Has it take the results of another run's stages, by their names, at no cost. */
    public StageStore borrowing(Map<String, Path> others) {
        lender = stage -> Optional.ofNullable(others.get(stage.name()));
        return this;
    }

    private void borrow(Stage<?> stage, Path other) {
        Npz archive = Npz.read(other)
                .put("stage_hash", hashOf(stage))
                .put("stage_steps", 0)
                .put("stage_seconds", 0);
        new AtomicFiles().add(file(stage), archive::write).commit();
        terminal.log(stage.name() + ": taken from an earlier value");
    }

    /** Ends a command whose stages were cut short. */
    public void requireComplete() {
        if (stopped != null) {
            throw stopped;
        }
    }

    /** The stages that have been asked for, in order. */
    public List<Entry> entries() {
        return List.copyOf(entries);
    }

    @Override
    public String hash(Object... values) {
        return Hashes.ofValues(values);
    }

    /** What a stage's result is kept under. */
    public static String hashOf(Stage<?> stage) {
        return Hashes.ofValues(stage.identity());
    }

    /** What its checkpoints are kept under. */
    public static String familyOf(Stage<?> stage) {
        return Hashes.ofValues(stage.family());
    }

    @Override
    public double seconds(String stage) {
        return entries().stream()
                .filter(entry -> entry.name().equals(stage))
                .mapToDouble(Entry::seconds)
                .sum();
    }

    @Override
    public long steps() {
        return entries.stream().mapToLong(Entry::steps).sum();
    }

    private <T> T salvaged(Stage<T> part) {
        return accepted(part, runner.salvage(part), false, true).value();
    }

    private <T> Stored<T> accepted(Stage<T> stage, Npz archive, boolean reused, boolean cutShort) {
        T value = StageFormats.decode(stage.type(), archive);
        long steps = (long) archive.number("stage_steps");
        entries.add(new Entry(
                stage.name(),
                hashOf(stage),
                stage.rehearsed() ? 0 : steps,
                archive.number("stage_seconds"),
                reused,
                cutShort,
                stage.rehearsed() ? steps : null));
        stage.handle().keeping().filter(any -> archive.has(PATHS + 0)).ifPresent(keeping -> {
            AtomicInteger part = new AtomicInteger();
            paths = Optional.of(new Kept(
                    PathSample.read(() -> archive.values(PATHS + part.getAndIncrement())),
                    keeping,
                    states(stage, keeping)));
        });
        return new Stored<>(value, hashOf(stage));
    }

    private <T> Optional<Stored<T>> stored(Stage<T> stage) {
        if (!Files.exists(file(stage))) {
            return Optional.empty();
        }
        double format = FORMAT;
        try {
            Npz archive = Npz.read(file(stage));
            format = archive.number("stage_format");
            if (!archive.text("stage_hash").equals(hashOf(stage)) || format != FORMAT) {
                throw new DataFileException(
                        file(stage),
                        "it has format " + (int) format + ", and this Longshot reads up to " + FORMAT
                                + "; use a newer Longshot");
            }
            Stored<T> result = accepted(stage, archive, true, false);
            terminal.log(stage.name() + ": unchanged, so it is reused");
            return Optional.of(result);
        } catch (DataFileException e) {
            if (format > FORMAT) {
                throw e;
            }
            terminal.warn(file(stage) + " is truncated or damaged, so the stage '" + stage.name() + "' is run again");
            return Optional.empty();
        }
    }

    private Path file(Stage<?> stage) {
        return folder.resolve(fileName(stage));
    }

    static String fileName(Stage<?> stage) {
        return stage.name() + "-" + hashOf(stage).substring(0, HASH_IN_NAME) + ".npz";
    }

    /** Whether a run folder holds a stage's result. */
    public static boolean finished(Path runFolder, Stage<?> stage) {
        return Files.exists(runFolder.resolve(FOLDER).resolve(fileName(stage)));
    }

    /** Whether a run folder holds checkpoints of a stage. */
    public static boolean begun(Path runFolder, Stage<?> stage) {
        return Files.isDirectory(checkpoints(runFolder, stage));
    }

    static Path checkpoints(Path runFolder, Stage<?> stage) {
        return runFolder
                .resolve(CHECKPOINTS)
                .resolve(stage.name() + "-" + familyOf(stage).substring(0, HASH_IN_NAME));
    }
}
