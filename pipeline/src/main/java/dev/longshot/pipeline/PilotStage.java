package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Lyapunov;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The unselected runs from which weights and automatic settings are taken. They are run when first asked for. */
final class PilotStage implements Supplier<Histories> {
    private static final int PAIRS = 32;

    private final Config config;
    private final StageStore store;
    private final int runs;
    private StageStore.@Nullable Stored<Histories> result;
    private @Nullable Lyapunov lyapunov;

    PilotStage(Config config, StageStore store, int runs) {
        this.config = config;
        this.store = store;
        this.runs = runs;
    }

    @Override
    public Histories get() {
        if (result == null) {
            result = store.result(stage());
        }
        return result.value();
    }

    String hash() {
        return stage().hash();
    }

    /** The pilot, if anything has needed it. */
    Optional<Histories> ifRun() {
        return Optional.ofNullable(result).map(StageStore.Stored::value);
    }

    /** The system's rate of chaos and the scale of its state, measured with an effort that follows the pilot's. */
    Lyapunov lyapunov() {
        if (lyapunov == null) {
            ArraySimulator simulator = config.system().simulator();
            lyapunov = store.result(new Stage<>("lyapunov", List.of(hash()), Stage.Codec.json(Lyapunov.class), job -> {
                        Lyapunov found = Lyapunov.of(
                                simulator,
                                PAIRS,
                                laps(runs),
                                config.seed("lyapunov"),
                                job.start(lyapunovSteps(simulator, runs)));
                        return new Stage.Done<>(found, found.steps());
                    }))
                    .value();
        }
        return lyapunov;
    }

    Optional<Lyapunov> lyapunovIfRun() {
        return Optional.ofNullable(lyapunov);
    }

    static long lyapunovSteps(ArraySimulator simulator, int pilotRuns) {
        return Lyapunov.cost(simulator, PAIRS, laps(pilotRuns));
    }

    private static int laps(int pilotRuns) {
        return Math.max(1, Math.min(20, pilotRuns / 250));
    }

    private Stage<Histories> stage() {
        ArraySimulator simulator = config.system().simulator();
        long steps = (long) runs * simulator.steps();
        return new Stage<>(
                "pilot",
                List.of(config.system().fingerprint(), config.seed(), runs),
                new Stage.Codec<>(
                        pilot -> Npz.empty().put("times", pilot.times()).put("observables", pilot.values()),
                        archive -> new Histories(
                                archive.values("times"),
                                archive.array("observables").rows())),
                job -> new Stage.Done<>(
                        Histories.record(simulator, runs, config.seed("pilot"), job.start(steps)), steps));
    }
}
