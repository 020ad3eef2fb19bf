package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.Snapshots;
import dev.longshot.datasets.StateFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.state.FieldFiles;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages.Stored;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The stage of stationary states, which are simulated or read. */
record SnapshotStages(Estimation job, Pilot pilot) {
    private static final String NAME = "snapshots";

    /** Adds it to the plan, for the whole stationary regime unless the source says otherwise. */
    Supplier<Stored<Snapshots>> plan(SnapshotSource source) {
        return plan(source, () -> pilot.stationaryFrom(Optional.empty(), "snapshots.transient"));
    }

    /** @param from gives the time of the first, if the source does not */
    Supplier<Stored<Snapshots>> plan(SnapshotSource source, Supplier<Double> from) {
        if (source instanceof SnapshotSource.Given given) {
            List<Object> inputs = List.of(given.file().sha256(), given.array().orElse(""), given.heldOut());
            Stage.Work<Snapshots> read = (seed, workers) -> new Stage.Done<>(load(given, job.simulator()), 0);
            return job.stage(
                    NAME, Cost.NONE, "read from snapshots.file", stage -> stage.result(Snapshots.class, inputs, read));
        }
        SnapshotSource.Simulated plan = (SnapshotSource.Simulated) source;
        if (plan.transientTime().isEmpty() || plan.spacing().isEmpty()) {
            pilot.need();
        }
        return job.revised("")
                .stage(NAME, Cost.of(plan.runs()), "stationary states", stage -> simulated(stage, plan, from));
    }

    /** Reads a file of them, so that a bad one stops a run before it has cost anything. */
    static void checkFile(SnapshotSource source, ArraySimulator simulator) {
        if (source instanceof SnapshotSource.Given given) {
            load(given, simulator);
        }
    }

    /** The steps of snapshots: back from the horizon to the transient, one spacing apart. */
    static int[] snapshotSteps(ArraySimulator simulator, double transientTime, double spacing) {
        int stride = (int) Math.max(1, Math.round(Math.min(simulator.steps(), spacing / simulator.timeStep())));
        int first = (int) Math.min(simulator.steps(), Math.ceil(transientTime / simulator.timeStep() - 1e-9));
        return IntStream.iterate(simulator.steps(), step -> step >= first, step -> step - stride)
                .sorted()
                .toArray();
    }

    private Stored<Snapshots> simulated(StageHandle stage, SnapshotSource.Simulated plan, Supplier<Double> from) {
        ArraySimulator simulator = job.simulator();
        double first = plan.transientTime().orElseGet(from);
        int[] steps = snapshotSteps(simulator, first, plan.spacing().orElseGet(this::spacing));
        double values = (double) plan.runs() * steps.length * simulator.dimension();
        if (values > Npy.MAX_VALUES) {
            throw plan.key()
                    .error("this makes " + Numbers.brief(values) + " values, and the limit is "
                            + Numbers.count(Npy.MAX_VALUES) + "; lower it");
        }
        Memory.require(plan.key(), 4 * values);
        List<Object> inputs = List.of(job.fingerprint(), job.seed(), plan.runs(), steps, plan.heldOut());
        return stage.result(Snapshots.class, inputs, (seed, workers) -> {
            double[][][] runs = Trajectories.sample(simulator, plan.runs(), steps, seed, workers);
            Snapshots snapshots = plan.key().blame("raise it", () -> Snapshots.holdingOut(runs, plan.heldOut()));
            return new Stage.Done<>(snapshots, stage.size());
        });
    }

    private double spacing() {
        double time = Numbers.rounded(pilot.scales().integralTime(), 3);
        return job.choices().choose("snapshots.spacing", time, "the integral time of the observable");
    }

    private static Snapshots load(SnapshotSource.Given given, ArraySimulator simulator) {
        String array = given.array().orElse(null);
        return given.file()
                .read(path -> Snapshots.holdingOut(
                        FieldFiles.of(simulator)
                                .map(fields -> trajectories(fields.runs(path, array, false)))
                                .orElseGet(() -> StateFile.trajectories(path, array, simulator.dimension())),
                        given.heldOut()));
    }

    /** In a single run, each state stands alone. */
    private static double[][][] trajectories(List<List<double[]>> runs) {
        return (runs.size() == 1
                        ? runs.get(0).stream().map(state -> new double[][] {state})
                        : runs.stream().map(run -> run.toArray(double[][]::new)))
                .toArray(double[][][]::new);
    }
}
