package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.function.Function;

/**
 * A piece of work whose result is kept, in a file named by a hash of its inputs. Those include the hashes of the stages
 * that it reads, so a changed setting redoes exactly what depends on it.
 *
 * @param growth those that its finished work depends on, if it can be asked for more; otherwise none
 * @param codec how its result is stored
 * @param work computes the result
 */
record Stage<T>(String name, List<Object> inputs, List<Object> growth, Codec<T> codec, Function<Job, Done<T>> work) {
    /** Raise this when a change to the code alters what a stage computes from the same inputs. */
    private static final int REVISION = 1;

    Stage(String name, List<Object> inputs, Codec<T> codec, Function<Job, Done<T>> work) {
        this(name, inputs, List.of(), codec, work);
    }

    /** A result, and the particle-steps that it took. */
    record Done<T>(T value, long steps) {}

    record Codec<T>(Function<T, Npz> encode, Function<Npz, T> decode) {
        static <T> Codec<T> json(Class<T> type) {
            return new Codec<>(
                    value -> Npz.empty().put("json", Json.write(value)),
                    archive -> Json.read(archive.text("json"), type));
        }
    }

    /** The stage's progress bar. */
    interface Job {
        /** The workers to use, who will report this much work. */
        Workers start(long total);
    }

    /** This stage, sharing its finished work with all those that have these inputs. */
    Stage<T> growing(List<Object> shared) {
        return new Stage<>(name, inputs, shared, codec, work);
    }

    boolean grows() {
        return !growth.isEmpty();
    }

    /** The hash that its checkpoints are kept under. */
    String family() {
        return grows() ? Hashes.ofValues(name, REVISION, growth) : hash();
    }

    String hash() {
        return Hashes.ofValues(name, REVISION, inputs);
    }
}
