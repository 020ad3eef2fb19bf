package dev.longshot.pipeline.internal.run;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import dev.longshot.pipeline.internal.config.Behaviour;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.DesignStages;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.external.Protocol;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.store.Journal;
import dev.longshot.pipeline.internal.store.KeptRecord;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.pipeline.internal.store.StageLedger;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Relay;
import dev.longshot.sampling.internal.plan.Stage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A worker's side of a cluster. A task holds simulators and networks, which cannot be sent. So the worker reads the same
 * configuration, takes the finished stages from their broadcast files, and follows the run up to the tasks that are wanted.
 */
final class Replay implements StageStore.Runner, Ledger, Relay {
    /** A worker follows one run to one goal at a time, for all its threads. */
    private static @Nullable Replay current;

    private static final String MEND =
            "a worker needs the driver's Longshot, its major version of Java, and the same program files at the same paths";

    private final TaskRequest order;
    private final Path folder;
    private final Terminal terminal = Terminal.silent();
    private final Workers alone = Workers.of(1);
    private Optional<Config> opened = Optional.empty();
    private Function<Seed, Optional<KeptRecord>> earlier = key -> Optional.empty();
    private @Nullable IntFunction<Packet> task;
    private @Nullable UnaryOperator<Packet> work;
    private Evaluations.@Nullable Attempt attempt;

    /** Writes a broadcast file. */
    interface Broadcasts {
        void write(String name, OutputStream out) throws IOException;
    }

    /** Leaves the run, once its tasks are in hand. */
    private static final class Arrived extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** The run has come to a stage that the driver did not have. */
    private static final class Astray extends IllegalStateException {
        private static final long serialVersionUID = 1;

        Astray() {
            super("the configuration reads differently from the driver's; " + MEND);
        }
    }

    private Replay(TaskRequest order, Path folder) {
        this.order = order;
        this.folder = folder;
    }

    /** @param scratch a folder that the cluster deletes afterwards */
    static TaskRequest.Reply serve(TaskRequest order, TaskRequest.Share share, Broadcasts files, Path scratch) {
        try {
            return prepared(order, files, scratch).serve(share);
        } catch (Protocol.Fault e) {
            return failed(TaskRequest.Fault.BLACK_BOX, e);
        } catch (IOException e) {
            return failed(TaskRequest.Fault.UNREACHABLE, e);
        } catch (BadInputException | DataFileException e) {
            return failed(TaskRequest.Fault.BAD_INPUT, e);
        } catch (IllegalArgumentException e) {
            return failed(TaskRequest.Fault.REFUSED, e);
        } catch (RuntimeException | LinkageError e) {
            return failed(TaskRequest.Fault.OTHER, e);
        }
    }

    private static TaskRequest.Reply failed(TaskRequest.Fault fault, Throwable cause) {
        return new TaskRequest.Reply.Failed(fault, Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
    }

    private static synchronized Replay prepared(TaskRequest order, Broadcasts files, Path scratch) {
        if (current != null && current.order.equals(order)) {
            return current;
        }
        if (current != null) {
            current.opened.ifPresent(Config::close);
            current = null;
        }
        Replay replay =
                new Replay(order, scratch.resolve("longshot-" + order.run().id()));
        for (String name : order.files()) {
            Path file = replay.folder.resolve(name);
            if (!Files.exists(file)) {
                new AtomicFiles().add(file, out -> files.write(name, out)).commit();
            }
        }
        replay.follow();
        current = replay;
        return replay;
    }

    private void follow() {
        TaskRequest.Run run = order.run();
        Map<String, Path> copies = new HashMap<>();
        run.copies().forEach((key, name) -> copies.put(key, folder.resolve(name)));
        InputFile file = InputFile.configuration(Path.of(run.file()), "");
        Source source = new Source(file, run.text(), run.overrides(), new Source.NamedFiles(copies));
        try {
            SystemJob.open(source, terminal::note, this::follow, this::follow);
        } catch (Arrived arrived) {
            return;
        }
        throw new Astray();
    }

    private void follow(SystemJob job) {
        SystemConfig own = job.config().system();
        TaskRequest.Model model = order.run().model();
        opened = Optional.of(job.config());
        if (own.vectorised() != model.vectorised()) {
            throw new IllegalStateException(
                    "only one of the driver and this worker has the Vector API, so their rounding would differ; start both with --add-modules=jdk.incubator.vector");
        }
        double[] expected =
                model.behaviour().stream().mapToDouble(value -> value).toArray();
        if (expected.length > 0) {
            double[] found = Behaviour.of(own);
            // A model that does not even repeat itself cannot be told from another.
            if (!ModelVersions.same(found, expected) && ModelVersions.same(found, Behaviour.of(own))) {
                throw otherModel();
            }
        }
        follow(store -> (model.training() ? job.planTraining(store) : job.plan(store)).plan());
    }

    private void follow(DesignConfig config) {
        if (order.goal() == null) {
            Evaluations.Source source = config.requiredBox().outside().orElseThrow();
            if (!source.portable().equals(order.run().model().files())) {
                throw otherModel();
            }
            attempt = source.connect().get();
            throw new Arrived();
        }
        BlackBox box = config.blackBox(Optional.empty());
        follow(store ->
                DesignStages.plan(config, Choices.UNHEARD, () -> box, store).plan());
    }

    /** If today's plan does not lead to the goal, the driver goes on with a run as a release began it. */
    private void follow(Function<StageStore, Plan> planned) {
        try {
            planned.apply(new StageStore(folder, this, terminal)).run();
        } catch (Astray today) {
            String goal = Objects.requireNonNull(order.goal()).stageHash();
            planned.apply(new StageStore(folder, this, terminal)
                            .inheriting(stage -> StageStore.finished(folder, stage)
                                    || StageStore.hashOf(stage).equals(goal)))
                    .run();
        }
    }

    private TaskRequest.Reply serve(TaskRequest.Share share) throws Protocol.Fault, IOException {
        long start = System.nanoTime();
        if (share instanceof TaskRequest.Share.Point point) {
            Path own = Files.createDirectories(Path.of(point.folder()));
            double[] outputs = Objects.requireNonNull(attempt).outputs(point.inputs(), Seed.of(point.seed()), own);
            return new TaskRequest.Reply.Done(List.of(0), List.<double[][]>of(new double[][] {outputs}), 0);
        }
        List<Integer> indices = share instanceof TaskRequest.Share.Inputs given
                ? given.indices()
                : ((TaskRequest.Share.Indices) share).indices();
        try {
            Stream<Packet> results = share instanceof TaskRequest.Share.Inputs given
                    ? given.packets().stream()
                            .map(arrays -> Objects.requireNonNull(work).apply(new Packet(Arrays.asList(arrays))))
                    : indices.stream().map(Objects.requireNonNull(task)::apply);
            List<double[][]> packets = results.map(packet -> packet.arrays().toArray(double[][]::new))
                    .toList();
            return new TaskRequest.Reply.Done(indices, packets, (System.nanoTime() - start) / 1e9);
        } catch (BlowUpException e) {
            throw opened.orElseThrow().system().blame(e);
        }
    }

    @Override
    public <T> Npz run(Stage<T> stage, List<Path> before, Path file) {
        TaskRequest.Goal goal = Objects.requireNonNull(order.goal());
        if (StageStore.hashOf(stage).equals(goal.stageHash())) {
            if (goal.journal() != null) {
                try (Journal journal = new Journal(folder.resolve(goal.journal()), terminal)) {
                    earlier = key -> journal.recall(new StageLedger.Place(folder, StageStore.familyOf(stage)).key(key));
                }
            }
            throw new IllegalStateException("the stage ended after "
                    + stage.run(alone.keeping(this)).steps() + " steps, without coming to the tasks; "
                    + MEND);
        }
        throw new Astray();
    }

    @Override
    public <T> Npz salvage(Stage<T> stage) {
        throw new Astray();
    }

    @Override
    public <T> List<T> results(Tasks<T> tasks, Workers workers) {
        if (tasks.key().value() == Objects.requireNonNull(order.goal()).key()) {
            task = index -> tasks.packing().pack(tasks.task().apply(index));
            throw new Arrived();
        }
        return IntStream.range(0, tasks.count())
                .mapToObj(index -> earlier.apply(tasks.key().child(index)).orElseThrow(Astray::new))
                .map(record -> tasks.packing().read().apply(new Packet(record.arrays())))
                .toList();
    }

    @Override
    public Optional<UnaryOperator<List<Packet>>> elsewhere(Seed key, UnaryOperator<Packet> own) {
        if (key.value() == Objects.requireNonNull(order.goal()).key()) {
            work = own;
            throw new Arrived();
        }
        return Optional.empty();
    }

    private static IllegalStateException otherModel() {
        return new IllegalStateException(
                "its copy of your model differs from the driver's; give every worker the same program and all that it loads. If only the processors' rounding differs, set system.replay to false");
    }
}
