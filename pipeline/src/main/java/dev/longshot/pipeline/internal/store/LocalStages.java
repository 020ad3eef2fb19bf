package dev.longshot.pipeline.internal.store;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.internal.restore.Restorer;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Progress;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Stopped;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.paths.StateStore;
import dev.longshot.sampling.internal.plan.Stage;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Runs a stage with its progress bar and its checkpoints, and gives it up if it does not stop when asked. */
record LocalStages(Execution execution) implements StageStore.Runner {
    /** The seconds that work in hand gets to reach a checkpoint. Slurm allows 30 between its SIGTERM and its SIGKILL. */
    private static final double GRACE = 10;

    private static final long POLL_MILLIS = 100;

    @Override
    public <T> Npz run(Stage<T> stage, List<Path> earlier, Path file) {
        Npz archive = computed(
                stage,
                execution,
                execution
                        .cluster()
                        .map(cluster -> cluster.remote(
                                StageStore.hashOf(stage),
                                earlier,
                                place(stage).folder().resolve(Journal.NAME))));
        new AtomicFiles().add(file, archive::write).commit();
        Path folder = place(stage).folder();
        // A stage that can grow keeps its replicates, for a run that asks for more.
        Arrays.stream(Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0]))
                .filter(kept -> !(stage.grows() && kept.getName().equals(Journal.NAME)))
                .forEach(FileUtils::deleteQuietly);
        Stream.of(folder, folder.resolveSibling(""))
                .forEach(ifEmpty -> ifEmpty.toFile().delete());
        return archive;
    }

    @Override
    public <T> Npz salvage(Stage<T> stage) {

        return computed(
                stage, Execution.plain(execution.folder(), Terminal.silent(), execution.workers()), Optional.empty());
    }

    @Override
    public StateStore states(Stage<?> stage) {
        return new StateFolder(
                execution
                        .folder()
                        .resolve(StageStore.STATES)
                        .resolve(place(stage).folder().getFileName()),
                execution.restarts(),
                execution.terminal());
    }

    private <T> Npz computed(Stage<T> stage, Execution how, Optional<StageLedger.Remote> remote) {
        try (Progress progress = new Progress(stage.name(), how.terminal());
                StageLedger ledger = new StageLedger(
                        place(stage),
                        how,
                        progress,
                        remote,
                        stage.type() == Gan.class || stage.type() == Restorer.class,
                        stage.handle().eager())) {
            try {
                if (!stage.grows()) {
                    how.stop().check();
                }
                LongConsumer bar = progress.start(stage.handle().size());
                Workers workers = how.workers().keeping(ledger).reportingTo(amount -> {
                    ledger.requireOpen();
                    bar.accept(amount);
                    how.workers().done(amount);
                });
                Stage.Done<T> done = awaited(how.stop(), () -> stage.run(workers));
                return StageStore.archive(
                        stage, done, Math.round(100 * (progress.finish() + ledger.earlierSeconds())) / 100.0);
            } catch (RuntimeException failure) {
                // A signal reaches child processes too, and their failure is then no fault.
                if (failure instanceof Stopped
                        || (failure instanceof SimulatorException && how.stop().requested())) {
                    throw new Stopped(
                            how.stop().describe() + " at " + Math.round(100 * progress.share()) + "% of the stage '"
                                    + stage.name() + "'",
                            ledger.replicates());
                }
                if (failure instanceof SimulatorException) {
                    throw new IllegalStateException(
                            "stage '" + stage.name() + "', " + failure.getMessage()
                                    + "\nThe stages before it are kept, and so is its finished work.",
                            failure);
                }
                throw failure;
            }
        }
    }

    /** The work gets a thread of its own, since it may be waiting for a program that takes hours. */
    private static <T> T awaited(Stop stop, Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(task, "stage");
        thread.setDaemon(true);
        thread.start();
        try {
            do {
                thread.join(POLL_MILLIS);
            } while (!task.isDone() && !stop.overdue(GRACE));
            if (!task.isDone()) {
                stop.check();
            }
            return task.get();
        } catch (ExecutionException e) {
            throw ExceptionUtils.asRuntimeException(Objects.requireNonNull(e.getCause()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Stopped("interrupted");
        }
    }

    private StageLedger.Place place(Stage<?> stage) {
        return new StageLedger.Place(StageStore.checkpoints(execution.folder(), stage), StageStore.familyOf(stage));
    }
}
