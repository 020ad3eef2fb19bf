package dev.longshot.pipeline.internal.store;

import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * How a long command is carried out. None of it affects a result.
 *
 * @param folder the run folder
 * @param checkpointSeconds how often a loop saves its state, if the user said
 * @param restarts present if the simulator's states are files
 * @param cluster present if tasks go to other machines
 */
public record Execution(
        Path folder,
        Terminal terminal,
        Workers workers,
        Stop stop,
        Optional<Double> checkpointSeconds,
        Optional<RestartFiles> restarts,
        Optional<Remotes> cluster) {
    /** Keeps a program's restart files with a checkpoint. */
    public interface RestartFiles {
        /** Copies the states' files into a folder, and gives what stands for them in the checkpoint. */
        List<double[]> kept(List<double[]> states, Path folder) throws IOException;

        /** The states, alive again; nothing if one of their files is missing or altered. */
        Optional<List<double[]>> fetched(List<double[]> kept, Path folder) throws IOException;

        /**
         * Gives a state's file a further name, for a kept path.
         *
         * @param handle a new one, which it may take or replace
         * @param place the file of a handle
         */
        double[] linked(double[] state, double[] handle, Function<double[], Path> place) throws IOException;

        /** Whether the simulator keeps its finished work itself, so that a loop goes on by being repeated and needs no checkpoints. */
        default boolean keepsWork() {
            return false;
        }
    }

    /** Other machines. */
    public interface Remotes {
        /** For the tasks of one stage, after the stages in these files. */
        StageLedger.Remote remote(String stageHash, List<Path> earlier, Path journal);
    }

    /** On this machine, with nothing to stop it. */
    public static Execution plain(Path folder, Terminal terminal, Workers workers) {
        return new Execution(
                folder, terminal, workers, Stop.fromNow(), Optional.empty(), Optional.empty(), Optional.empty());
    }

    /** The same without a cluster, and with its work kept in another folder. */
    public Execution locallyIn(Path other) {
        return new Execution(other, terminal, workers, stop, checkpointSeconds, restarts, Optional.empty());
    }

    public StageStore store() {
        return new StageStore(folder, new LocalStages(this), terminal);
    }
}
