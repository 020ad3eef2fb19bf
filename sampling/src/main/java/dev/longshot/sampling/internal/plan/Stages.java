package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.paths.Keeping;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.paths.StateStore;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;

/** Has stages run, or finds their results where it kept them, and keeps account of what they cost. */
public interface Stages {
    /** A stage's result, and the hash that later stages depend on. */
    record Stored<T>(T value, String hash) {
        /** Something that follows from it alone. */
        public <U> Stored<U> map(Function<T, U> part) {
            return new Stored<>(part.apply(value), hash);
        }
    }

    /** A sample, and where its states are. */
    record Kept(PathSample sample, Keeping keeping, StateStore store) {}

    <T> Stored<T> result(Stage<T> stage);

    /** The result of the stage with this many replicates; or, if the run is stopped, with those that are finished. */
    default <T> T replicated(int replicates, IntFunction<Stage<? extends T>> stages) {
        return result(stages.apply(replicates)).value();
    }

    /** The result of a stage that a report can do without; nothing if the run is stopped first. */
    default <T> Optional<T> unlessStopped(Stage<T> stage) {
        return Optional.of(result(stage).value());
    }

    /**
     * Whether the run goes on as a release began it. That release had chosen its method, so a stage that it left nothing of was no
     * part of the run.
     */
    default boolean inherited() {
        return false;
    }

    /** Whether a release began this job, and was stopped before it had chosen a method. */
    default boolean begunByRelease() {
        return false;
    }

    /** Whether that release finished or began a stage. */
    default boolean holds(Stage<?> stage) {
        return false;
    }

    /** Where the states of a stage's paths go. */
    default StateStore states(Stage<?> stage, Keeping keeping) {
        return keeping.spills() ? StateStore.NONE : StateStore.IN_MEMORY;
    }

    /** The paths that the answer has kept, once it has run. */
    default Optional<Kept> paths() {
        return Optional.empty();
    }

    /** The solver steps of all the stages so far, without those of an emulator. */
    long steps();

    /** The time that a finished stage took when it ran; 0 if that is not kept. */
    default double seconds(String stage) {
        return 0;
    }

    /** A name for some numbers, texts and records of them, on which a stage can depend. */
    String hash(Object... values);

    /** Runs stages on these workers, and keeps their results for as long as it lives. */
    static Stages inMemory(Workers workers) {
        Map<String, Stage.Done<?>> done = new HashMap<>();
        return new Stages() {
            private Optional<Kept> kept = Optional.empty();

            @Override
            public Optional<Kept> paths() {
                return kept;
            }

            @Override
            public <T> Stored<T> result(Stage<T> stage) {
                String hash = hash(stage.identity());
                Stage.Done<?> found = done.get(hash);
                if (found == null) {
                    found = stage.run(workers);
                    done.put(hash, stage.rehearsed() ? new Stage.Done<>(found.value(), 0) : found);
                }
                if (!found.paths().paths().isEmpty()) {
                    Keeping keeping = stage.handle().keeping().orElseThrow();
                    kept = Optional.of(new Kept(found.paths(), keeping, states(stage, keeping)));
                }
                return new Stored<>(stage.type().cast(found.value()), hash);
            }

            @Override
            public long steps() {
                return done.values().stream().mapToLong(Stage.Done::steps).sum();
            }

            @Override
            public String hash(Object... values) {
                return Arrays.deepToString(values);
            }
        };
    }
}
