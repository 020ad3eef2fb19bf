package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import dev.longshot.sampling.internal.along.Control;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.math.Views;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Cuts a control run into pieces as long as the horizon, which stand in for a pilot, and deals out its states as starts. */
record ControlRuns(Control control, ArraySimulator simulator) {
    static final int FEWEST_PIECES = 12;
    private static final int MOST_PIECES = 1_000;

    /** The pieces may overlap, but for the time that counts and for at least this share of the horizon. */
    private static final double LEAST_APART = 0.25;

    /** A drift counts beyond this share of a deviation, and beyond this many of the errors that the last half's own scatter gives. */
    private static final double NOTABLE = 0.1;

    private static final double ERRORS = 6;
    private static final int STRETCHES = 20;

    /** A step is a gap if it is this many times as long as any of its neighbours, and half as long as the way between unrelated states. */
    private static final double JUMP = 5;

    private static final int NEIGHBOURS = 8;

    /**
     * The observable along the runs, and how many pieces each gives.
     *
     * @param length that of a piece, in the runs' own intervals
     */
    record Checked(double[][] values, int length, int each) {}

    /** Refuses runs that are too short for an event that counts for some steps, or that have not settled. */
    Checked checked(double counted) {
        List<List<double[]>> runs = control.runs().get();
        if (runs.isEmpty()
                || runs.stream()
                        .anyMatch(run -> run.size() != runs.get(0).size()
                                || run.stream().anyMatch(state -> state.length != simulator.dimension()))) {
            throw control.key()
                    .error("it must have runs of one length, with states of " + simulator.dimension() + " values");
        }
        for (int run = 0; run < runs.size() && !(simulator instanceof Stepwise moves && moves.jumps()); run++) {
            requireNoJump(runs.get(run), runs.size() == 1 ? "" : " of run " + (run + 1));
        }
        double[][] values = runs.stream().map(this::observed).toArray(double[][]::new);
        Grid grid = Grid.of(simulator, control.stride());
        int length = grid.cells() * grid.cell() / control.stride();
        int spare = values[0].length - 1 - length;
        int apart = (int) Math.ceil(Math.max(LEAST_APART * grid.end(), counted) / control.stride());
        int each = spare < 0 ? 0 : Math.min(spare / apart + 1, Math.max(1, MOST_PIECES / values.length));
        if (each * values.length < FEWEST_PIECES) {
            double interval = control.stride() * simulator.timeStep();
            double least = (length + apart * (Math.ceil((double) FEWEST_PIECES / values.length) - 1)) * interval;
            throw control.key()
                    .error("it is too short to serve as a pilot, which needs " + FEWEST_PIECES
                            + " stretches as long as the horizon; " + (values.length == 1 ? "it" : "each run")
                            + " must cover a time of " + Numbers.brief(least) + ", and covers "
                            + Numbers.brief((values[0].length - 1) * interval));
        }
        requireSettled(values);
        return new Checked(values, length, each);
    }

    Recording recording(PathRules rules) {
        Grid grid = Grid.of(simulator, control.stride());
        return new Recording(
                grid,
                pieces(rules, (states, values, end) -> piece(rules, grid, states, values, end))
                        .toArray(double[][][]::new));
    }

    /** The states of the same pieces, which are not copied. */
    List<List<double[]>> states(PathRules rules) {
        Grid grid = Grid.of(simulator, control.stride());
        return pieces(
                rules,
                (states, values, end) -> Views.of(
                        grid.cells() + 1,
                        point -> states.get(end - (grid.end() - grid.step(point)) / control.stride())));
    }

    private interface Cut<T> {
        T of(List<double[]> states, double[] values, int end);
    }

    private <T> List<T> pieces(PathRules rules, Cut<T> each) {
        List<List<double[]>> runs = control.runs().get();
        Checked cut = checked(simulator.steps() - rules.from + rules.window);
        int spare = cut.values[0].length - 1 - cut.length;
        return IntStream.range(0, Math.min(MOST_PIECES, cut.each * runs.size()))
                .mapToObj(piece -> each.of(
                        runs.get(piece / cut.each),
                        cut.values[piece / cut.each],
                        cut.length + (int) ((long) (piece % cut.each) * spare / Math.max(1, cut.each - 1))))
                .toList();
    }

    /** Copies of states that are spread evenly over the runs, from a random offset. */
    List<double[]> starts(int first, int end, int count, Seed seed) {
        List<List<double[]>> runs = control.runs().get();
        long all = (long) runs.size() * runs.get(0).size();
        double offset = seed.random().nextDouble();
        return IntStream.range(first, end)
                .mapToLong(index -> Math.min(all - 1, (long) ((index + offset) * all / count)))
                .mapToObj(place -> runs.get((int) (place / runs.get(0).size()))
                        .get((int) (place % runs.get(0).size()))
                        .clone())
                .toList();
    }

    /** One that ends at a time of the run. Between two times the observable is taken to go straight. */
    private double[][] piece(PathRules rules, Grid grid, List<double[]> states, double[] values, int end) {
        DoubleUnaryOperator place = step -> end - (grid.end() - step) / control.stride();
        DoubleUnaryOperator value = step -> {
            int before = Math.min(end - 1, (int) place.applyAsDouble(step));
            return values[before] + (place.applyAsDouble(step) - before) * (values[before + 1] - values[before]);
        };
        Run run = rules.begin(states.get((int) place.applyAsDouble(0)), value.applyAsDouble(0), 0, false);
        double[][] rows = new double[grid.cells() + 1][];
        for (int point = 0, step = 0, read = -1; point < rows.length; point++) {
            while (step < grid.step(point) && run.going()) {
                int nearest = (int) Math.round(place.applyAsDouble(++step));
                run.state = nearest == read ? run.state : states.get(nearest);
                read = nearest;
                rules.see(run, step, value.applyAsDouble(step));
            }
            rows[point] = Recording.row(rules, run);
        }
        return rows;
    }

    private double[] observed(List<double[]> run) {
        double[] values = Vectors.joined(
                IntStream.iterate(0, first -> first < run.size(), first -> first + simulator.batch())
                        .boxed()
                        .toList(),
                first -> simulator.observeAll(
                        List.copyOf(run.subList(first, Math.min(run.size(), first + simulator.batch())))));
        IntStream.range(0, values.length)
                .filter(time -> !Double.isFinite(values[time]))
                .findFirst()
                .ifPresent(time -> {
                    throw control.key()
                            .error("the observable of its state " + (time + 1) + " is " + values[time]
                                    + "; these must be states of this system");
                });
        return values;
    }

    /** Holds each stretch of the first half against the last half, and the very first states against its range. */
    private void requireSettled(double[][] values) {
        int times = values[0].length;
        if (times < 2 * STRETCHES) {
            return;
        }
        double[] means = Vectors.tabulate(
                STRETCHES,
                stretch -> Moments.mean(Vectors.joined(
                        List.of(values),
                        run -> Arrays.copyOfRange(
                                run, stretch * times / STRETCHES, (stretch + 1) * times / STRETCHES))));
        double[] late = Vectors.joined(List.of(values), run -> Arrays.copyOfRange(run, times / 2, times));
        double mean = Moments.mean(late);
        double deviation = Math.sqrt(Moments.variance(late));
        if (Arrays.stream(late).allMatch(value -> value == late[0])) {
            throw control.key()
                    .error("the observable is " + Numbers.brief(mean)
                            + " throughout its last half, so it shows nothing of how the system varies");
        }
        // Successive differences measure the scatter even where the mean drifts.
        double scatter = Vectors.distance(
                        Arrays.copyOfRange(means, STRETCHES / 2, STRETCHES - 1),
                        Arrays.copyOfRange(means, STRETCHES / 2 + 1, STRETCHES))
                / Math.sqrt(STRETCHES - 2.0);
        int unsettled = IntStream.range(0, STRETCHES / 2)
                .filter(stretch -> Math.abs(means[stretch] - mean) > NOTABLE * deviation + ERRORS * scatter)
                .map(stretch -> (stretch + 1) * times / STRETCHES)
                .max()
                .orElse(0);
        DoubleSummaryStatistics range = Arrays.stream(late).summaryStatistics();
        double margin = (range.getMax() - range.getMin()) / 2;
        for (double[] run : values) {
            for (int time = 0; run[time] < range.getMin() - margin || run[time] > range.getMax() + margin; time++) {
                unsettled = Math.max(unsettled, time + 1);
            }
        }
        if (unsettled > 0) {
            throw control.key()
                    .error("it has not settled: until time "
                            + Numbers.brief(unsettled * control.stride() * simulator.timeStep())
                            + " the observable is unlike that of the last half, where it is " + Numbers.brief(mean)
                            + " ± " + Numbers.brief(deviation)
                            + "; leave the spin-up out of the file, or make the run longer");
        }
    }

    /** Where a file has no times, a gap shows only in the states. */
    private void requireNoJump(List<double[]> states, String which) {
        double[] steps = Vectors.tabulate(
                Math.max(0, states.size() - 1), time -> Vectors.distance(states.get(time), states.get(time + 1)));
        double unrelated = Moments.mean(Vectors.tabulate(
                states.size(),
                time -> Vectors.distance(states.get(time), states.get((time + states.size() / 2) % states.size()))));
        for (int time = NEIGHBOURS; time < steps.length - NEIGHBOURS; time++) {
            double near = Math.max(
                    Moments.max(Arrays.copyOfRange(steps, time - NEIGHBOURS, time)),
                    Moments.max(Arrays.copyOfRange(steps, time + 1, time + 1 + NEIGHBOURS)));
            if (near > 0 && steps[time] > JUMP * near && steps[time] > unrelated / 2) {
                throw control.key()
                        .error(
                                "it has a gap: after state " + Numbers.count(time + 1) + which + " it jumps "
                                        + Numbers.brief(steps[time] / near)
                                        + " times as far as in any step nearby; give the pieces as separate runs of equal length, or one of them alone");
            }
        }
    }
}
