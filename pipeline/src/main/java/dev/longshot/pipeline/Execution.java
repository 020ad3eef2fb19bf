package dev.longshot.pipeline;

import dev.longshot.sampling.Workers;
import java.util.Optional;

/**
 * How a long command is carried out. None of it affects a result.
 *
 * @param checkpointSeconds how often a loop saves its state, if the user said
 * @param restarts the simulator, if its states are files
 * @param cluster present if tasks go to other machines
 */
record Execution(
        RunFolder folder,
        Workers workers,
        Stop stop,
        Optional<Double> checkpointSeconds,
        Optional<RestartProcess> restarts,
        Optional<Dispatcher> cluster) {
    /** On this machine, with nothing to stop it. */
    static Execution plain(RunFolder folder, Workers workers) {
        return new Execution(folder, workers, Stop.fromNow(), Optional.empty(), Optional.empty(), Optional.empty());
    }

    Execution local() {
        return new Execution(folder, workers, stop, checkpointSeconds, restarts, Optional.empty());
    }

    Terminal terminal() {
        return folder.terminal();
    }

    StageStore store() {
        return new StageStore(folder.path(), new LocalStages(this), terminal());
    }
}
