package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Lyapunov;
import dev.longshot.sampling.TimeScales;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The unselected runs from which weights and automatic settings are taken, and the measure of the system's chaos. Each enters
 * the plan when a later stage first says that it needs it.
 */
public final class Pilot implements Supplier<Histories> {
    private static final String NAME = "pilot";
    private static final String LYAPUNOV = "lyapunov";
    private static final int PAIRS = 32;
    /** A system must have settled by this share of the horizon. */
    public static final double LATEST_STATIONARY = 0.8;
    /** A level that this many runs reach is known to a tenth. */
    private static final int ANCHOR_RUNS = 100;

    private final Estimation job;
    private final int runs;
    private Optional<Supplier<Histories>> histories = Optional.empty();
    private Optional<Supplier<Lyapunov>> lyapunov = Optional.empty();
    private Optional<Supplier<Stages.Stored<Ensemble>>> ensemble = Optional.empty();

    public Pilot(Estimation job, int runs) {
        this.job = job;
        this.runs = runs;
    }

    /** A twentieth of a budget, from 100 to 5,000. */
    public static int usualRuns(long budget) {
        return (int) Math.max(100, Math.min(5_000, budget / 20));
    }

    public int runs() {
        return runs;
    }

    /** Plans the runs, unless that is done. */
    public void need() {
        if (histories.isEmpty()) {
            Function<StageHandle, Histories> action =
                    stage -> stage(stage).result().value();
            histories = Optional.of(job.revised("").stage(NAME, Cost.of(runs), "unselected runs", action));
        }
    }

    /** Plans the measure of chaos and of the state's scale, with an effort that follows the pilot's. */
    public void needLyapunov() {
        if (lyapunov.isEmpty()) {
            Cost cost = Cost.of((double) Lyapunov.cost(job.simulator(), PAIRS, laps()) / job.steps());
            Function<StageHandle, Lyapunov> action =
                    stage -> lyapunovStage(stage, hash()).result().value();
            lyapunov = Optional.of(job.stage(LYAPUNOV, cost, "pairs of runs", action));
        }
    }

    /** Plans the few runs whose whole states are looked at. */
    public void needEnsemble() {
        if (ensemble.isEmpty()) {
            int members = Ensemble.members(runs, job.simulator().dimension());
            Cost cost = Cost.of(Ensemble.cost(job.simulator(), members));
            Function<StageHandle, Stages.Stored<Ensemble>> action = stage -> stage.result(
                    Ensemble.class,
                    List.of(job.fingerprint(), job.seed(), members),
                    (seed, workers) ->
                            new Stage.Done<>(Ensemble.of(job.simulator(), members, seed, workers), stage.size()));
            ensemble = Optional.of(job.stage("ensemble", cost, "states, and how fast neighbours part", action));
        }
    }

    public Stages.Stored<Ensemble> ensemble() {
        return ensemble.orElseThrow(() -> new IllegalStateException("the ensemble is not in the plan"))
                .get();
    }

    /** The event's thresholds, and levels that lead there from one which these runs can check. */
    public Levels levels() {
        return ifRun().map(found -> Levels.anchored(
                        job.event(),
                        found.levelReachedBy(
                                Math.min(ANCHOR_RUNS, runs / 5), job.event().side())))
                .orElseGet(() -> Levels.of(job.event()));
    }

    @Override
    public Histories get() {
        return ifRun().orElseThrow(() -> new IllegalStateException("the pilot is not in the plan"));
    }

    public Lyapunov lyapunov() {
        return lyapunovIfRun().orElseThrow(() -> new IllegalStateException("the Lyapunov exponent is not in the plan"));
    }

    /** What {@link #lyapunov} will be, if planning may measure it. */
    public Optional<Lyapunov> probedLyapunov() {
        return job.probes()
                .map(probes -> probes.result(lyapunovStage(job.handle(LYAPUNOV, 0), laps()))
                        .value());
    }

    public Optional<Histories> ifRun() {
        return histories.map(Supplier::get);
    }

    public Optional<Lyapunov> lyapunovIfRun() {
        return lyapunov.map(Supplier::get);
    }

    public String hash() {
        return job.stages().hash(stage(job.handle(NAME, runs)).identity());
    }

    public TimeScales scales() {
        return TimeScales.of(get());
    }

    /** Whether the observable stops drifting well before the horizon. */
    public boolean settles() {
        return scales().transientTime() <= LATEST_STATIONARY * job.horizon();
    }

    /** The time from which the system is stationary, which the given setting needs. */
    public double settled(Setting needing) {
        double time = scales().transientTime();
        if (!settles()) {
            throw needing.error("learned clones need a stationary regime, but the observable is still drifting at time "
                    + Numbers.rounded(time, 3) + "; lengthen system.horizon, or use random cloning");
        }
        return time;
    }

    /** The same as the value of a setting, unless that was given. */
    public double stationaryFrom(Optional<Double> given, String setting) {
        return given.orElseGet(() -> job.choices()
                .choose(setting, settled(job.setting(setting)), "when the pilot's mean and deviation have settled"));
    }

    /** The share of the runs that reach each of some levels. */
    public static double[] shares(Histories runs, Event levels) {
        double[] finals = runs.finals();
        return Vectors.of(
                levels.thresholds(),
                level -> (double) Arrays.stream(finals)
                                .filter(value -> levels.side().reaches(value, level))
                                .count()
                        / finals.length);
    }

    private int laps() {
        return Math.max(1, Math.min(20, runs / 250));
    }

    private Stage<Lyapunov> lyapunovStage(StageHandle stage, Object input) {
        return stage.of(Lyapunov.class, List.of(input), (seed, workers) -> {
            Lyapunov found = Lyapunov.of(job.simulator(), PAIRS, laps(), seed, workers);
            return new Stage.Done<>(found, found.steps());
        });
    }

    private Stage<Histories> stage(StageHandle stage) {
        Stage.Work<Histories> work = (seed, workers) ->
                new Stage.Done<>(Histories.record(job.simulator(), runs, seed, workers), stage.size());
        return stage.of(Histories.class, List.of(job.fingerprint(), job.seed(), runs), work);
    }
}
