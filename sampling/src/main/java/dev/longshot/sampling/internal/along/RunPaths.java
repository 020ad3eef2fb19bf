package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Packet;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathRecorder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Records the points of the runs that are followed for the weighted sample. */
public final class RunPaths {
    private RunPaths() {}

    /** The point that each has come to; null for one that is not followed. */
    public static List<@Nullable PathPoint> of(List<Run> runs) {
        List<@Nullable PathPoint> points = new ArrayList<>();
        runs.forEach(run -> points.add(run.kept));
        return points;
    }

    /** Adds a recorder's paths, and those of some runs, to the end of a checkpoint. */
    public static void write(PathRules rules, List<Run> runs, Packet packet) {
        rules.recorder().ifPresent(recorder -> recorder.write(of(runs), packet::add));
    }

    /** Reads them, if the checkpoint has any. */
    public static void read(PathRules rules, List<Run> runs, Packet packet) {
        rules.recorder().filter(any -> packet.hasNext()).ifPresent(recorder -> {
            List<@Nullable PathPoint> points = recorder.read(packet::next);
            IntStream.range(0, runs.size()).forEach(i -> resume(rules, runs.get(i), points.get(i)));
        });
    }

    static void resume(PathRules rules, Run run, @Nullable PathPoint last) {
        run.kept = last;
        run.keptAgain = rules.nextKept(run.at);
        run.left = rules.jumps ? run.state.clone() : run.left;
    }

    /** The path of a run that goes on, as if it ended where it stands. */
    public static Optional<PathPoint> cut(PathRules rules, Run run) {
        PathPoint last = run.kept;
        return last == null || last.step() == run.at
                ? Optional.ofNullable(last)
                : Optional.of(rules.recorder().orElseThrow().point(run.at, run.unaveraged(), run.state, false, last));
    }

    static void begin(PathRecorder recorder, Run run, double observable, boolean jumps) {
        run.kept = recorder.point(0, observable, run.state, true, null);
        run.keptAgain = recorder.after(0);
        run.left = jumps ? run.state.clone() : run.left;
    }

    /** The times that a jump process has passed in its last move. It stood still at them, or drifted along a line. */
    static void between(PathRecorder recorder, Run run, double from, double observable, boolean drifts) {
        for (; run.keptAgain < run.at; run.keptAgain = recorder.after(run.keptAgain)) {
            double share = drifts ? (run.keptAgain - from) / (run.at - from) : 0;
            double[] state = Vectors.less(run.left, share, Vectors.less(run.left, 1, run.state));
            run.kept = recorder.point(
                    run.keptAgain, observable + share * (run.observable - observable), state, true, run.kept);
        }
        run.left = run.state.clone();
    }

    /** The point at which it stands, if that is due or its last. */
    static void moved(PathRecorder recorder, Run run, double observable) {
        if (run.at >= run.keptAgain) {
            run.kept = recorder.point(run.at, observable, run.state, run.at == run.keptAgain, run.kept);
            run.keptAgain = recorder.after(run.at);
        } else if (!run.going()) {
            run.kept = recorder.point(run.at, observable, run.state, false, run.kept);
        }
    }
}
