package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.List;
import java.util.function.Supplier;

/**
 * Plain runs of the stationary system that the user already has.
 *
 * @param runs by run, then by time; they are read when they are first asked for, and may then lie on a disk
 * @param stride the system's steps from one time to the next
 * @param starts whether the population starts from these states
 * @param hash stands for the states
 * @param key what is blamed if they cannot serve
 */
public record Control(Supplier<List<List<double[]>>> runs, int stride, boolean starts, String hash, Setting key) {
    /** What stages depend on. */
    public List<Object> inputs() {
        return List.of(hash, stride, starts);
    }

    /** The system's steps in the time between two states. */
    public static int stride(double interval, ArraySimulator system, Setting key) {
        double steps = interval / system.timeStep();
        if (!(steps > 0.5) || Math.abs(steps - Math.rint(steps)) > 1e-4 * steps || 4 * steps > system.steps()) {
            throw key.error("the time between its states must be a whole number of the system's steps of "
                    + Numbers.brief(system.timeStep()) + ", and at most a quarter of the horizon");
        }
        return (int) Math.round(steps);
    }
}
