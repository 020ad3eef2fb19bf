package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.Snapshots;
import dev.longshot.datasets.StateFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The stage of stationary states, which are simulated or read. */
record SnapshotStages(Estimation job, Estimation.Subject system, Pilot pilot) {
    private static final String NAME = "snapshots";

    /** Adds it to the plan, for the whole stationary regime unless the source says otherwise. */
    Supplier<Stages.Stored<Snapshots>> plan(SnapshotSource source) {
        return plan(source, () -> pilot.stationaryFrom(Optional.empty(), "snapshots.transient"));
    }

    /** @param from gives the time of the first, if the source does not */
    Supplier<Stages.Stored<Snapshots>> plan(SnapshotSource source, Supplier<Double> from) {
        if (source instanceof SnapshotSource.Given given) {
            return job.stage(
                    NAME,
                    Cost.NONE,
                    "read from snapshots.file",
                    stage -> stage.result(
                            Snapshots.class,
                            List.of(given.file().sha256(), given.array().orElse(""), given.heldOut()),
                            (seed, workers) -> new Stage.Done<>(load(given, system), 0)));
        }
        SnapshotSource.Simulated simulated = (SnapshotSource.Simulated) source;
        if (simulated.transientTime().isEmpty() || simulated.spacing().isEmpty()) {
            pilot.need();
        }
        return job.revised("")
                .stage(
                        NAME,
                        Cost.of(simulated.runs()),
                        "stationary states",
                        stage -> simulated(stage, simulated, from));
    }

    /** Reads a file of them, so that a bad one stops a run before it has cost anything. */
    static void checkFile(SnapshotSource source, Estimation.Subject system) {
        if (source instanceof SnapshotSource.Given given) {
            load(given, system);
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

    private Stages.Stored<Snapshots> simulated(
            StageHandle stage, SnapshotSource.Simulated plan, Supplier<Double> from) {
        ArraySimulator simulator = job.simulator();
        int[] steps = snapshotSteps(
                simulator,
                plan.transientTime().orElseGet(from),
                plan.spacing()
                        .orElseGet(() -> job.choices()
                                .choose(
                                        "snapshots.spacing",
                                        Numbers.rounded(pilot.scales().integralTime(), 3),
                                        "the integral time of the observable")));
        requireArray(plan.key(), (double) plan.runs() * steps.length * simulator.dimension());
        Memory.require(plan.key(), 4.0 * plan.runs() * steps.length * simulator.dimension());
        return stage.result(
                Snapshots.class,
                List.of(job.fingerprint(), job.seed(), plan.runs(), steps, plan.heldOut()),
                (seed, workers) -> {
                    double[][][] trajectories = Trajectories.sample(simulator, plan.runs(), steps, seed, workers);
                    return new Stage.Done<>(
                            plan.key().blame("raise it", () -> Snapshots.holdingOut(trajectories, plan.heldOut())),
                            stage.size());
                });
    }

    private static Snapshots load(SnapshotSource.Given given, Estimation.Subject system) {
        return given.file()
                .read(path -> Snapshots.holdingOut(
                        StateFile.trajectories(
                                path,
                                given.array().orElse(null),
                                system.simulator().dimension()),
                        given.heldOut()));
    }

    /** For an array that a stage stores. */
    private static void requireArray(Setting key, double values) {
        if (values > Npy.MAX_VALUES) {
            throw key.error("this makes " + Numbers.brief(values) + " values, and the limit is "
                    + Numbers.count(Npy.MAX_VALUES) + "; lower it");
        }
    }
}
