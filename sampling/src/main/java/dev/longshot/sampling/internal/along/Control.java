package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.plan.Setting;
import java.util.List;
import java.util.function.Supplier;

/**
 * Plain runs of the stationary system that the user already has.
 *
 * @param runs by run, then by time, then by variable; they are read when they are first asked for
 * @param stride the system's steps from one time to the next
 * @param starts whether the population starts from these states
 * @param hash stands for the states
 * @param key what is blamed if they cannot serve
 */
public record Control(Supplier<double[][][]> runs, int stride, boolean starts, String hash, Setting key) {
    /** What stages depend on. */
    public List<Object> inputs() {
        return List.of(hash, stride, starts);
    }
}
