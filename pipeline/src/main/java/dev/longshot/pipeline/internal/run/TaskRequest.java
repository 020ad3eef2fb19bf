package dev.longshot.pipeline.internal.run;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What another machine needs to do some of a run's tasks.
 *
 * @param goal the tasks; none for runs of a black box
 */
public record TaskRequest(Run run, @Nullable Goal goal) implements Serializable {
    /**
     * The run that they belong to.
     *
     * @param id tells it from others that the machine has served
     * @param file the configuration's path, which its relative paths start from
     * @param copies for each key that names a file, the name that it was broadcast under
     * @param model what the worker must find as the driver did
     */
    record Run(String id, String file, String text, List<String> overrides, Map<String, String> copies, Model model)
            implements Serializable {}

    /**
     * The driver's model, as far as a worker could differ from it.
     *
     * @param training whether the stages are those of {@code train}
     * @param vectorised whether the steps run on the Vector API, which rounds differently
     * @param behaviour a few runs of a user's simulator; none for any other
     * @param files a hash of a command's files; empty for any other model
     */
    public record Model(boolean training, boolean vectorised, List<Double> behaviour, String files)
            implements Serializable {}

    /**
     * One set of tasks in one stage.
     *
     * @param stages the broadcast files of the stages before it
     * @param journal the broadcast results of the stage's earlier sets, if it had any
     */
    record Goal(
            String stageHash,
            long key,
            List<String> stages,
            @Nullable String journal) implements Serializable {}

    /** The part of an order that one task does. */
    sealed interface Share extends Serializable {
        record Indices(List<Integer> indices) implements Share {}

        record Inputs(List<Integer> indices, List<double[][]> packets) implements Share {}

        record Point(double[] inputs, long seed, String folder) implements Share {}
    }

    /** What came of a share. A failure is a value, so that the cluster does not try again what would fail again. */
    sealed interface Reply extends Serializable {
        /** Each result's packet, and the seconds that they took. */
        record Done(List<Integer> indices, List<double[][]> packets, double seconds) implements Reply {}

        record Failed(Fault fault, String message) implements Reply {}
    }

    /** Whose fault a failure is, which decides what is done about it. */
    enum Fault {
        BAD_INPUT,
        REFUSED,
        BLACK_BOX,
        UNREACHABLE,
        OTHER
    }

    /** The names of all the broadcast files that it needs. */
    List<String> files() {
        return Stream.concat(
                        run.copies().values().stream(),
                        goal == null
                                ? Stream.empty()
                                : Stream.concat(goal.stages().stream(), Stream.ofNullable(goal.journal())))
                .toList();
    }
}
