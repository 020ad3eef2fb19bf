package dev.longshot.sampling.internal.problem;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Sketch;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Summary;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;

/** A method whose tuning is done. It makes independent replicates of any size, for a trial or for the answer. */
public interface Sampler {
    /** The content of a trained model's file. */
    interface ModelFile {
        void writeTo(OutputStream out) throws IOException;
    }

    /**
     * The replicates of an answer.
     *
     * @param cost that of each, in trajectories
     * @param stage makes any number of them
     * @param remark sentences on their number, each after a space
     */
    record Replicates(
            Levels levels,
            int particles,
            double cost,
            int count,
            IntFunction<Stage<? extends Summary>> stage,
            String remark) {
        /** The remark on replicates that have fewer particles than were wanted. */
        public static String shrunk(int particles) {
            return " Not one replicate would have fitted the budget, so each has " + particles + " particles.";
        }

        public Stage<? extends Summary> whole() {
            return stage.apply(count);
        }
    }

    /** Its type, as a result spells it. */
    String method();

    /** What a report calls it. */
    default String name() {
        return method();
    }

    /** What decides its replicates, beside their size and seed. */
    Object inputs();

    /** Whether it leaves the system as it is. Such a method can fall short by missing a route, but is hardly ever far too high. */
    default boolean exact() {
        return true;
    }

    /** A run of about this many trajectories. */
    Stage<? extends Sampled> shortRun(StageHandle stage, Event thresholds, double trajectories);

    /**
     * The replicates that take what is left of a budget, or those that were asked for.
     *
     * @param left in trajectories
     * @param trial what its short run found, if it had one
     */
    Replicates replicates(StageHandle stage, Levels levels, Effort effort, double left, Optional<Sampled> trial);

    /** A sentence on how replicates of this size are set up, if that is in no setting; or else nothing. */
    default Optional<String> settings(int particles) {
        return Optional.empty();
    }

    /** What it knows of its own bias before any check is run. */
    default BiasCheck biasCheck() {
        return BiasCheck.NONE;
    }

    /** The same with larger clones, if a run of those is to measure its bias. */
    default Optional<Sampler> enlarged() {
        return Optional.empty();
    }

    /** The law of its draws, if it is importance sampling. Subset simulation then measures what that hardly draws. */
    default Optional<Proposal> proposal() {
        return Optional.empty();
    }

    /** Whether it has the score that the user gave, if any. */
    default boolean asRequested() {
        return true;
    }

    /** Whether its score was learned from the routes that all the earlier trials took. */
    default boolean knowsAllRoutes() {
        return false;
    }

    /** By what factor its own work lengthens a cheap system's steps. */
    default double overhead() {
        return 1;
    }

    /** Whether large replicates may reach an event that its trial did not, where plain runs would not. */
    default boolean persistent() {
        return false;
    }

    /** What there is to show of its tuning. It may take a few runs. */
    default List<Sketch> sketches(ArraySimulator simulator) {
        return List.of();
    }

    /** The models that were trained for it, by their files' names. */
    default Map<String, ModelFile> models() {
        return Map.of();
    }
}
