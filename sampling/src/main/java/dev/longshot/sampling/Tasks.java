package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.function.IntFunction;

/**
 * Independent pieces of work, whose results depend on their index alone. They may be done in any order, in any run and on any
 * machine. No task starts other {@code Tasks}, and one set ends before the next begins.
 *
 * @param key tells these tasks from all others in a ledger
 * @param perReplicate how many tasks in a row make one replicate of the answer; 0 if they are not replicates
 * @param <T> a task's result
 */
public record Tasks<T>(Seed key, int count, int perReplicate, Packing<T> packing, IntFunction<T> task) {}
