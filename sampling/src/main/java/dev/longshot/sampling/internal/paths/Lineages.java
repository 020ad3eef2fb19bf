package dev.longshot.sampling.internal.paths;

import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import java.util.function.IntToDoubleFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.IntPredicate;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntToLongFunction;

/** The paths of particles that all stand at one step, through their selections and up to the horizon. */
public final class Lineages {
    private final PathRecorder recorder;

    /** Null for a particle that is not followed. */
    private @Nullable PathPoint[] last = {};

    /** Advances all the particles, and gives their observables. */
    public interface Segment {
        double[] advance(int from, int to);
    }

    public Lineages(PathRecorder recorder) { this.recorder = recorder; }

    public PathRecorder recorder() { return recorder; }

    /** Takes the particles at the start. */
    public void begin(double[] observables, IntFunction<double[]> states, IntPredicate followed) {
        last = new PathPoint[observables.length];
        for (int i = 0; i < last.length; i++) {
            last[i] = followed.test(i) ? recorder.point(0, observables[i], states.apply(i), true, null) : null;
        }
    }

    /** Has them advanced, with a stop at each step that is recorded, and gives their observables. */
    public double[] advance(int from, int to, Segment segment, IntFunction<double[]> states) {
        for (int at = from; ; ) {
            double due = recorder.after(at);
            int next = (int) Math.min(to, due);
            double[] observables = segment.advance(at, next);
            for (int i = 0; next == due && i < last.length; i++) {
                last[i] = last[i] == null ? null : recorder.point(next, observables[i], states.apply(i), true, last[i]);
            }
            if (next == to) {
                return observables;
            }
            at = next;
        }
    }

    /** Follows a selection. */
    public void reproduce(int[] parents) {
        if (last.length > 0) {
            @Nullable PathPoint[] passed = new PathPoint[parents.length];
            for (int child = 0; child < passed.length; child++) {
                passed[child] = last[parents[child]];
            }
            last = passed;
            recorder.prune(Arrays.asList(last));
        }
    }

    /** The paths of those that are followed. */
public PathSample ended(IntToLongFunction founders, IntToDoubleFunction weights) {
 List<PathSample.Path> paths = new ArrayList<>();
 for (int i = 0; i < last.length; i++) {
   PathPoint end = last[i];
   if (end != null) { paths.add(new PathSample.Path(founders.applyAsLong(i), weights.applyAsDouble(i), recorder.keeping().sign() * end.observable(), end)); }
 }
 return new PathSample(paths, 0);
}

    public void write(Consumer<double[]> out) { recorder.write(Arrays.asList(last), out); }

    public void read(Supplier<double[]> in) { last = recorder.read(in).toArray(new PathPoint[0]); }
}
