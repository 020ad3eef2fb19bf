package dev.longshot.pipeline;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A worker's side of a cluster. A task holds simulators and networks, which cannot be sent. So the worker reads the same
 * configuration, takes the finished stages from their broadcast files, and follows the run up to the tasks that are wanted.
 */
final class Replay implements StageStore.Runner, Ledger {
    /** A worker follows one run to one goal at a time, for all its threads. */
    private static @Nullable Replay current;

    private static final String MEND =
            "a worker needs the driver's Longshot, its major version of Java, and the same program files at the same paths";

    private final Order order;
    private final Path folder;
    private final Terminal terminal = Terminal.silent();
    private final Workers alone = Workers.of(1);
    private Optional<SystemConfig> system = Optional.empty();
    private Function<Seed, Optional<KeptRecord>> earlier = key -> Optional.empty();
    private @Nullable IntFunction<Packet> task;
    private Evaluations.@Nullable Attempt attempt;

    /** Writes a broadcast file. */
    interface Broadcasts {
        void write(String name, OutputStream out) throws IOException;
    }

    /** Leaves the run, once its tasks are in hand. */
    private static final class Arrived extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private Replay(Order order, Path folder) {
        this.order = order;
        this.folder = folder;
    }

    /** @param scratch a folder that the cluster deletes afterwards */
    static Order.Reply serve(Order order, Order.Share share, Broadcasts files, Path scratch) {
        try {
            return prepared(order, files, scratch).serve(share);
        } catch (Protocol.Fault e) {
            return failed(Order.Fault.BLACK_BOX, e);
        } catch (IOException e) {
            return failed(Order.Fault.UNREACHABLE, e);
        } catch (BadInputException | DataFileException e) {
            return failed(Order.Fault.BAD_INPUT, e);
        } catch (IllegalArgumentException e) {
            return failed(Order.Fault.REFUSED, e);
        } catch (RuntimeException | LinkageError e) {
            return failed(Order.Fault.OTHER, e);
        }
    }

    private static Order.Reply failed(Order.Fault fault, Throwable cause) {
        return new Order.Reply.Failed(fault, Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
    }

    private static synchronized Replay prepared(Order order, Broadcasts files, Path scratch) {
        if (current != null && current.order.equals(order)) {
            return current;
        }
        if (current != null) {
            current.system.ifPresent(SystemConfig::close);
            current = null;
        }
        Replay replay =
                new Replay(order, scratch.resolve("longshot-" + order.run().id()));
        order.files().stream()
                .filter(name -> !Files.exists(replay.folder.resolve(name)))
                .forEach(name -> new AtomicFiles()
                        .add(replay.folder.resolve(name), out -> files.write(name, out))
                        .commit());
        replay.follow();
        current = replay;
        return replay;
    }

    private void follow() {
        Order.Run run = order.run();
        Map<String, Path> copies = new HashMap<>();
        run.copies().forEach((key, name) -> copies.put(key, folder.resolve(name)));
        StageStore store = new StageStore(folder, this, terminal);
        try {
            new Source(
                            InputFile.configuration(Path.of(run.file()), ""),
                            run.text(),
                            run.overrides(),
                            new NamedFiles(copies))
                    .open(terminal::note, config -> follow(config, store), config -> follow(config, store));
        } catch (Arrived arrived) {
            return;
        }
        throw differs();
    }

    private void follow(Config config, StageStore store) {
        system = Optional.of(config.system());
        if (config.system().vectorised() != order.run().vectorised()) {
            throw new IllegalStateException(
                    "only one of the driver and this worker has the Vector API, so their rounding would differ; start both with --add-modules=jdk.incubator.vector");
        }
        if (order.run().training()) {
            TrainedModels.of(config, store);
        } else if (config.estimator() instanceof DensityConfig plan) {
            new DensityStages(config, plan, store).run();
        } else {
            new EstimateStages(config, store).run();
        }
    }

    private void follow(DesignConfig config, StageStore store) {
        if (order.goal() == null) {
            attempt = config.requiredBox().outside().orElseThrow().connect().get();
            throw new Arrived();
        }
        DesignStages.run(
                config,
                config.requiredBox().make().apply(Execution.plain(new RunFolder(folder, terminal), alone)),
                store);
    }

    private Order.Reply serve(Order.Share share) throws Protocol.Fault, IOException {
        long start = System.nanoTime();
        if (share instanceof Order.Share.Point point) {
            Path own = Files.createDirectories(Path.of(point.folder()));
            double output = Objects.requireNonNull(attempt).output(point.inputs(), Seed.of(point.seed()), own);
            return new Order.Reply.Done(List.of(0), List.<double[][]>of(new double[][] {{output}}), 0);
        }
        List<Integer> indices = ((Order.Share.Indices) share).indices();
        try {
            List<double[][]> packets = indices.stream()
                    .map(index ->
                            Objects.requireNonNull(task).apply(index).arrays().toArray(double[][]::new))
                    .toList();
            return new Order.Reply.Done(indices, packets, (System.nanoTime() - start) / 1e9);
        } catch (BlowUpException e) {
            throw system.orElseThrow().blame(e);
        }
    }

    @Override
    public <T> Npz run(Stage<T> stage, List<Path> before, Path file) {
        Order.Goal goal = Objects.requireNonNull(order.goal());
        if (stage.hash().equals(goal.stageHash())) {
            if (goal.journal() != null) {
                try (Journal journal = new Journal(folder.resolve(goal.journal()), terminal)) {
                    earlier = key -> journal.recall(new StageLedger.Place(folder, stage.family()).key(key));
                }
            }
            throw new IllegalStateException("the stage ended after "
                    + stage.work().apply(total -> alone.keeping(this)).steps() + " steps, without coming to the tasks; "
                    + MEND);
        }
        throw differs();
    }

    @Override
    public <T> Npz salvage(Stage<T> stage) {
        throw differs();
    }

    @Override
    public <T> List<T> results(Tasks<T> tasks, Workers workers) {
        if (tasks.key().value() == Objects.requireNonNull(order.goal()).key()) {
            task = index -> tasks.packing().pack(tasks.task().apply(index));
            throw new Arrived();
        }
        return IntStream.range(0, tasks.count())
                .mapToObj(index -> tasks.packing()
                        .read()
                        .apply(new Packet(earlier.apply(tasks.key().child(index))
                                .orElseThrow(Replay::differs)
                                .arrays())))
                .toList();
    }

    private static IllegalStateException differs() {
        return new IllegalStateException("the configuration reads differently from the driver's; " + MEND);
    }
}
