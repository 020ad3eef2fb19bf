package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.function.Function;

/**
 * A piece of work whose result is kept, in a file named by a hash of its inputs. Those include the hashes of the stages
 * that it reads, so a changed setting redoes exactly what depends on it.
 *
 * @param codec how its result is stored
 * @param work computes the result
 */
record Stage<T>(String name, List<Object> inputs, Codec<T> codec, Function<Job, Done<T>> work) {
    /** Raise this when a change to the code alters what a stage computes from the same inputs. */
    private static final int REVISION = 1;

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

    String hash() {
        return Hashes.ofValues(name, REVISION, inputs);
    }
}
