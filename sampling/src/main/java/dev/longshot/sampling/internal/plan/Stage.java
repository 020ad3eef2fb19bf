package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.function.Function;

/**
 * A piece of work whose result may be kept under a hash of its inputs. Those include the hashes of the stages that it reads,
 * so a changed setting redoes exactly what depends on it.
 *
 * <p>Inputs are hashed, and most results stored, as JSON. Renaming or adding a component of a record among them therefore
 * orphans what users have stored.
 *
 * @param growth those that its finished work depends on, if it can be asked for more; otherwise none
 * @param type that of its result, which decides how it is stored
 * @param work computes the result
 */
public record Stage<T>(
        String name, List<Object> inputs, List<Object> growth, Class<T> type, Function<Job, Done<T>> work) {
    /** The stage whose replicates give the answer. */
    public static final String ESTIMATE = "estimate";

    /** Raise this when a change to the code alters what a stage computes from the same inputs. */
    private static final int REVISION = 1;

    public Stage(String name, List<Object> inputs, Class<T> type, Function<Job, Done<T>> work) {
        this(name, inputs, List.of(), type, work);
    }

    /** A result, and the particle-steps that it took. */
    public record Done<T>(T value, long steps) {}

    /** The stage's progress bar. */
    public interface Job {
        /** The workers to use, who will report this much work. */
        Workers start(long total);
    }

    /** This stage, sharing its finished work with all those that have these inputs. */
    public Stage<T> growing(List<Object> shared) {
        return new Stage<>(name, inputs, shared, type, work);
    }

    public boolean grows() {
        return !growth.isEmpty();
    }

    /** The values whose hash its result is kept under. */
    public Object[] identity() {
        return new Object[] {name, REVISION, inputs};
    }

    /** The values whose hash its checkpoints are kept under. */
    public Object[] family() {
        return new Object[] {name, REVISION, grows() ? growth : inputs};
    }
}
