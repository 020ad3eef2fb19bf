package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.SpaceFilling;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Chooses experiments, and says what their outputs show. The choice depends only on the runs so far and the seed, so a
 * study can stop and go on at any point. Each setting returns a new design.
 *
 * <pre>{@code
 * Design design = Design.of(Inputs.standardNormal(2)).event(Event.above(1.5));
 * Runs runs = design.run(BlackBox.oscillator(2), 80, Seed.of(42));
 * Estimate estimate = design.analyse(runs, Seed.of(42)).estimates().get(0);
 * }</pre>
 */
public final class Design {
    /** The Gaussians in the weight's mixture, unless another number is set. */
    public static final int COMPONENTS = 4;

    private final Inputs inputs;
    private final Criterion criterion;
    private final int initial;
    private final int components;
    private final Goal goal;
    private final Workers workers;

    private Design(Inputs inputs, Criterion criterion, int initial, int components, Goal goal, Workers workers) {
        if (inputs.dimension() > Inputs.MAX) {
            throw new IllegalArgumentException(
                    "a design can have at most " + Inputs.MAX + " inputs, not " + inputs.dimension());
        }
        if (initial < 1 || components < 1) {
            throw new IllegalArgumentException("the initial runs and the components must each be at least 1");
        }
        this.inputs = inputs;
        this.criterion = criterion;
        this.initial = initial;
        this.components = components;
        this.goal = goal;
        this.workers = workers;
    }

    /**
     * A design by the Q-criterion, on all cores.
     *
     * @throws IllegalArgumentException if there are more than {@link Inputs#MAX} inputs
     */
    public static Design of(Inputs inputs) {
        return new Design(inputs, Criterion.Q, usualInitial(inputs), COMPONENTS, Goal.NONE, Workers.allCores());
    }

    /**
     * The space-filling runs that come first, unless another number is set.
     *
     * @return twice the number of inputs, plus 2
     */
    public static int usualInitial(Inputs inputs) {
        return 2 * inputs.dimension() + 2;
    }

    /** Sets the criterion. */
    public Design criterion(Criterion chosen) {
        return new Design(inputs, chosen, initial, components, goal, workers);
    }

    /**
     * Sets how many space-filling runs come first.
     *
     * @throws IllegalArgumentException if the count is below 1
     */
    public Design initial(int count) {
        return new Design(inputs, criterion, count, components, goal, workers);
    }

    /**
     * Sets the number of Gaussians in the weight's mixture.
     *
     * @throws IllegalArgumentException if the count is below 1
     */
    public Design components(int count) {
        return new Design(inputs, criterion, initial, count, goal, workers);
    }

    /** Sets the event. Its thresholds get two runs in three, unless the design is a Latin hypercube. */
    public Design event(Event wanted) {
        return aimed(new Goal(wanted.side(), wanted.thresholds(), goal.probabilities(), goal.failuresCount()));
    }

    /**
     * Also spends runs on the levels that the output reaches with some probabilities, wherever the runs so far put them.
     *
     * @param side the tail, which replaces the event's
     * @throws IllegalArgumentException unless each probability lies between 0 and 1
     */
    public Design probabilities(Event.Side side, List<Double> probabilities) {
        if (!probabilities.stream().allMatch(probability -> probability > 0 && probability < 1)) {
            throw new IllegalArgumentException("probabilities must lie between 0 and 1, not " + probabilities);
        }
        return aimed(new Goal(side, goal.thresholds(), List.copyOf(probabilities), goal.failuresCount()));
    }

    /** Counts a run that fails as the event, and looks for the edge of the region where runs do. Otherwise the design keeps away from it. */
    public Design countingFailures() {
        return aimed(new Goal(goal.side(), goal.thresholds(), goal.probabilities(), true));
    }

    private Design aimed(Goal other) {
        return new Design(inputs, criterion, initial, components, other, workers);
    }

    /** Sets the threads. They are told of each run that {@link #run} finishes. */
    public Design workers(Workers chosen) {
        return new Design(inputs, criterion, initial, components, goal, chosen);
    }

    /**
     * Runs the initial experiments, and then this many more, one at a time.
     *
     * @param iterations the runs after the initial ones, from 0
     * @return every run in the order of its choice, failed ones included, whose output is ∞
     * @throws IllegalArgumentException once there are more than {@link Runs#MAX} runs
     */
    public Runs run(BlackBox box, int iterations, Seed seed) {
        return run(box, iterations, 1, seed);
    }

    /**
     * The same in batches, whose runs are chosen together and made at the same time, whatever the threads.
     *
     * @param batch the runs that are made at a time, from 1
     * @throws IllegalArgumentException once there are more than {@link Runs#MAX} runs
     */
    public Runs run(BlackBox box, int iterations, int batch, Seed seed) {
        Workers runners = batch > 1 ? Workers.of(batch) : workers;
        int total = initial + iterations;
        Runs runs = Runs.none();
        while (runs.size() < total) {
            int done = runs.size();
            int usual = done == 0 ? initial : Math.min(batch, total - done);
            double[][] points = chosen(runs, criterion == Criterion.LATIN_HYPERCUBE ? total : usual, seed);
            List<Double> outputs = runners.map(
                    points.length, i -> box.output(points[i], seed.child("run").child(done + i)));
            runs = runs.and(new Runs(points, Vectors.of(outputs, output -> output)));
            workers.done(points.length);
        }
        return runs.allFinished();
    }

    /** The ledger keeps each choice, since making it again on another processor could miss the runs that were made for it. */
    private double[][] chosen(Runs runs, int count, Seed seed) {
        Seed key = seed.child(Arrays.deepHashCode(runs.points()))
                .child(Arrays.hashCode(runs.outputs()))
                .child(count);
        Packing<double[][]> packing = new Packing<>(Packet::addRows, Packet::nextRows, points -> 0);
        return workers.ledger().once(key, packing, () -> next(runs.allFinished(), count, seed));
    }

    /**
     * The next experiments, distinct from each other and from all the runs, including those with no output. They keep away from
     * where runs failed, which an infinite output says; one that is NaN may yet come.
     *
     * @return {@code count} points in the inputs' own units, within their bounds, and rounded to about a millionth of
     *     their range
     * @throws IllegalArgumentException if a run's point has the wrong length, a value that is not finite, or a
     *     lognormal value that is not positive
     */
    public double[][] next(Runs runs, int count, Seed seed) {
        Seed step = seed.child("next").child(runs.size());
        List<double[]> taken = new ArrayList<>(List.of(runs.scaled(inputs)));
        if (criterion == Criterion.LATIN_HYPERCUBE || runs.size() < initial || !runs.informative()) {
            double[][] cube = SpaceFilling.around(taken, count, inputs.dimension(), step.random());
            return Vectors.mapRows(cube, inputs::experiment);
        }
        List<double[]> planned = new ArrayList<>(
                List.of(runs.where(i -> !Double.isFinite(runs.outputs()[i])).scaled(inputs)));
        Fits fits = new Fits(inputs, runs, goal, step.child("fit"), workers);
        Searches searches = new Searches(inputs, fits, goal, criterion, components, step, workers);
        double[][] chosen = new double[count][];
        for (int k = 0; k < count; k++) {
            double[] point = searches.next(runs.size() + k - initial, taken, planned, step.child(k));
            taken.add(point);
            planned.add(point);
            chosen[k] = inputs.experiment(point);
        }
        return chosen;
    }

    /**
     * Fits the surrogate to the runs that have an output.
     *
     * @throws IllegalArgumentException if there are fewer than three, or their outputs are all the same
     */
    public Analysis analyse(Runs runs, Seed seed) {
        runs.lack().ifPresent(lack -> {
            throw new IllegalArgumentException(lack);
        });
        Fits fits = new Fits(inputs, runs, goal, seed.child("fit"), workers);
        return Analysis.of(inputs, fits, goal, seed.child("analysis"), workers);
    }
}
