package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathProblem;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The stages that make an emulator, and measure its skill on plain runs that it has not seen. */
record EmulatorStages(PathProblem problem, Emulation emulation, Grid grid) {
    static final String SKILL = "emulator-skill";

    /** The skill is measured on at most this many runs. Of a control run's pieces, an emulator that learns leaves this share for it. */
    private static final int MOST_HELD_OUT = 64;

    private static final double HELD_OUT = 0.35;

    /** The cells of the forecasts' grid, at most; and where no parting time sets it. */
    private static final int MOST_CELLS = 200;

    private static final int USUAL_CELLS = 100;

    /** The pilot keeps at most about this many values, unless it would have fewer cells than the second number. */
    private static final double MOST_VALUES = 1 << 24;

    private static final int FEWEST_CELLS = 40;

    /** Plain runs with their states, of which the first few are held out. */
    record Runs(Recording recording, List<List<double[]>> states, int heldOut) {
        /** For the pieces of a control run. */
        static Runs of(Recording recording, List<List<double[]>> states, boolean learning) {
            return new Runs(
                    recording,
                    states,
                    Math.min(MOST_HELD_OUT, learning ? (int) Math.ceil(HELD_OUT * states.size()) : states.size()));
        }
    }

    /** That of a pilot of some runs whose states are kept. */
    static Grid grid(ArraySimulator simulator, Emulation emulation, int runs) {
        return Grid.of(simulator, emulation.stride())
                .coarser(Math.max(FEWEST_CELLS, MOST_VALUES / runs / simulator.dimension()), 1);
    }

    /** Whether the forecasts of the observable say anything of this event. */
    static boolean serves(PathRules rules) {
        return rules.event.before().isEmpty() && rules.event.reach().isEmpty() && !rules.jumps;
    }

    Supplier<Stages.Stored<ArraySimulator>> planEmulator(Supplier<Stages.Stored<Runs>> plain) {
        return emulation.plan(problem.job(), () -> {
            Runs runs = plain.get().value();
            // A run's first fifth may not have settled.
            List<List<double[]>> settled = runs.states.stream()
                    .skip(runs.heldOut)
                    .map(run -> run.subList(Math.max(1, run.size() / 5), run.size()))
                    .toList();
            return new Stages.Stored<>(
                    new Emulation.Examples(settled, grid.cell()),
                    problem.job().stages().hash(plain.get().hash(), runs.heldOut));
        });
    }

    /** @param range the steps over which a chaotic system's forecasts are worth trying */
    Supplier<Stages.Stored<Foresight>> planSkill(
            Supplier<Stages.Stored<Runs>> plain,
            Supplier<Stages.Stored<ArraySimulator>> made,
            Supplier<Optional<Double>> range) {
        return problem.job().stage(SKILL, Cost.NONE, "forecasts of plain runs", stage -> {
            PathRules rules = problem.rules();
            ArraySimulator emulator = made.get().value();
            Runs runs = plain.get().value();
            Optional<Double> steps = range.get();
            Grid coarser = grid.coarser(
                    steps.map(far -> Math.min(MOST_CELLS, Foresight.LEADS * grid.end() / far))
                            .orElse((double) USUAL_CELLS),
                    (int) Math.round(emulator.timeStep() / rules.simulator.timeStep()));
            int leads = (int) Math.min(
                    Math.min(Foresight.LEADS, coarser.cells() / 2),
                    steps.map(far -> Math.ceil(far / coarser.cell())).orElse((double) Foresight.LEADS));
            int count = Math.min(MOST_HELD_OUT, runs.heldOut);
            Recording heldOut =
                    new Recording(coarser, grid.thinned(Arrays.copyOf(runs.recording.rows(), count), coarser));
            List<List<double[]>> states = runs.states.stream()
                    .limit(count)
                    .map(run -> grid.thinned(run, coarser))
                    .toList();
            Outlook outlook = new Outlook(
                    emulator,
                    rules,
                    coarser,
                    Math.max(1, leads),
                    heldOut.plausible(Moments.max(rules.heights)),
                    Moments.mean(heldOut.heightsFrom(coarser.cells() / 5)));
            Stages.Stored<double[][][]> forecasts = stage.reporting(coarser.cells() + 1)
                    .result(
                            double[][][].class,
                            List.of(
                                    plain.get().hash(),
                                    made.get().hash(),
                                    coarser,
                                    leads,
                                    count,
                                    Moments.max(rules.heights)),
                            (seed, workers) -> new Stage.Done<>(forecasts(outlook, states, seed, workers), 0));
            return new Stages.Stored<>(
                    Foresight.of(outlook, heldOut, forecasts.value(), emulation.effort()), forecasts.hash());
        });
    }

    private static double[][][] forecasts(Outlook outlook, List<List<double[]>> states, Seed seed, Workers workers) {
        List<double[][]> byPoint = workers.map(outlook.grid().cells() + 1, point -> {
            double[][] heights = outlook.of(
                    states.stream().map(run -> run.get(point).clone()).toList(),
                    point,
                    outlook.leads(),
                    seed.child(point));
            workers.done(1);
            return heights;
        });
        return IntStream.range(0, states.size())
                .mapToObj(run -> byPoint.stream().map(heights -> heights[run]).toArray(double[][]::new))
                .toArray(double[][][]::new);
    }
}
