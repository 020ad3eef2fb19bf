package dev.longshot.sampling.internal.paths;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The paths of particles that all stand at one step, through their selections and up to the horizon. */
public final class Lineages {
    private final PathRecorder recorder;

    /** The indices of the particles that are followed, in increasing order, and the point that each has come to. */
    private int[] followed = {};

    private List<PathPoint> last = new ArrayList<>();

    /** Advances all the particles, and gives their observables. */
    public interface Segment {
        double[] advance(int from, int to);
    }

    public Lineages(PathRecorder recorder) {
        this.recorder = recorder;
    }

    public PathRecorder recorder() {
        return recorder;
    }

    /** Takes the particles at the start. */
    public void begin(double[] observables, IntFunction<double[]> states, IntPredicate follows) {
        followed = IntStream.range(0, observables.length).filter(follows).toArray();
        Arrays.stream(followed).forEach(i -> last.add(recorder.point(0, observables[i], states.apply(i), true, null)));
    }

    /** Has them advanced, with a stop at each step that is recorded, and gives their observables. */
    public double[] advance(int from, int to, Segment segment, IntFunction<double[]> states) {
        for (int at = from; ; ) {
            double due = recorder.after(at);
            int next = (int) Math.min(to, due);
            double[] observables = segment.advance(at, next);
            for (int k = 0; next == due && k < followed.length; k++) {
                last.set(
                        k,
                        recorder.point(next, observables[followed[k]], states.apply(followed[k]), true, last.get(k)));
            }
            if (next == to) {
                return observables;
            }
            at = next;
        }
    }

    /** Follows a selection, whose offspring keep their parents' order. */
    public void reproduce(int[] parents) {
        IntStream.Builder children = IntStream.builder();
        List<PathPoint> passed = new ArrayList<>();
        int child = 0;
        for (int k = 0; k < followed.length; k++) {
            for (; child < parents.length && parents[child] <= followed[k]; child++) {
                if (parents[child] == followed[k]) {
                    children.add(child);
                    passed.add(last.get(k));
                }
            }
        }
        followed = children.build().toArray();
        last = passed;
        recorder.prune(last);
    }

    /** The paths of those that are followed. */
    public PathSample ended(IntToLongFunction founders, IntToDoubleFunction weights) {
        return new PathSample(
                IntStream.range(0, followed.length)
                        .mapToObj(k -> new PathSample.Path(
                                founders.applyAsLong(followed[k]),
                                weights.applyAsDouble(followed[k]),
                                recorder.keeping().sign() * last.get(k).observable(),
                                last.get(k)))
                        .toList(),
                0);
    }

    public void write(Consumer<double[]> out) {
        out.accept(Arrays.stream(followed).asDoubleStream().toArray());
        recorder.write(last, out);
    }

    public void read(Supplier<double[]> in) {
        followed = Arrays.stream(in.get()).mapToInt(index -> (int) index).toArray();
        recorder.read(in).forEach(point -> last.add(Objects.requireNonNull(point)));
    }
}
