package dev.longshot.pipeline.internal.along;

import dev.longshot.datasets.StateFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.internal.along.Control;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Lazy;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;

/** The {@code control} section: plain runs that the user already has. */
public record ControlConfig(InputFile file, Control control) {
    /** A step is a gap if it is this many times as long as any of its neighbours, and half as long as the way between unrelated states. */
    private static final double JUMP = 5;

    private static final int NEIGHBOURS = 8;

    public static Optional<ControlConfig> read(Config config) {
        if (!config.root().has("control")) {
            return Optional.empty();
        }
        Section section = config.root().section("control").knowing("file", "array", "dt", "start");
        ArraySimulator system = config.system().simulator();
        if (config.system().opaque()) {
            throw config.root()
                    .key("control")
                    .error("its states are arrays, and this program keeps its own in restart files; leave it out");
        }
        InputFile file = section.file("file")
                .orElseThrow(() -> section.key("file").error("this is missing; give the file of the run's states"));
        Optional<String> array = section.optional("array", Kind.TEXT);
        double stride = section.required("dt", Kind.POSITIVE) / system.timeStep();
        if (stride < 0.5 || Math.abs(stride - Math.rint(stride)) > 1e-4 * stride || 4 * stride > system.steps()) {
            throw section.key("dt")
                    .error("the time between its states must be a whole number of the system's steps of "
                            + Numbers.brief(system.timeStep()) + ", and at most a quarter of the horizon");
        }
        Supplier<double[][][]> runs = Lazy.of(() -> {
            double[][][] states = file.read(path -> StateFile.runs(path, array.orElse(null), system.dimension()));
            for (int run = 0; run < states.length && !(system instanceof Stepwise moves && moves.jumps()); run++) {
                requireNoJump(states[run], states.length == 1 ? "" : " of run " + (run + 1), file.key());
            }
            return states;
        });
        boolean starts = section.get("start", Kind.SWITCH, false);
        return Optional.of(new ControlConfig(
                file,
                new Control(
                        runs,
                        (int) Math.round(stride),
                        starts,
                        Hashes.ofValues(file.sha256(), array.orElse("")),
                        file.key())));
    }

    /** Where a file has no times, a gap shows only in the states. */
    private static void requireNoJump(double[][] states, String which, Key key) {
        double[] steps = Vectors.tabulate(states.length - 1, time -> Vectors.distance(states[time], states[time + 1]));
        double unrelated = Moments.mean(Vectors.tabulate(
                states.length,
                time -> Vectors.distance(states[time], states[(time + states.length / 2) % states.length])));
        for (int time = NEIGHBOURS; time < steps.length - NEIGHBOURS; time++) {
            double near = Math.max(
                    Moments.max(Arrays.copyOfRange(steps, time - NEIGHBOURS, time)),
                    Moments.max(Arrays.copyOfRange(steps, time + 1, time + 1 + NEIGHBOURS)));
            if (near > 0 && steps[time] > JUMP * near && steps[time] > unrelated / 2) {
                throw key.error(
                        "it has a gap: after state " + Numbers.count(time + 1) + which + " it jumps "
                                + Numbers.brief(steps[time] / near)
                                + " times as far as in any step nearby; give the pieces as separate runs of equal length, or one of them alone");
            }
        }
    }
}
