package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Histories;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The unselected runs from which weights and automatic settings are taken. They are run when first asked for. */
final class PilotStage implements Supplier<Histories> {
    private final Config config;
    private final StageStore store;
    private final int runs;
    private StageStore.@Nullable Stored<Histories> result;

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
