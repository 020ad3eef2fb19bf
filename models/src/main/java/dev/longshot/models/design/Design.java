package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.Kernel;
import dev.longshot.models.internal.gp.SpaceFilling;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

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

    /** With an event, runs take turns: the whole density, a threshold's known boundary, and its unknown ones. */
    private static final int CYCLE = 3;

    /** No run is proposed closer than this to another, where the bounds are 2 apart. */
    private static final double DISTINCT = 1e-4;

    private final Inputs inputs;
    private final Criterion criterion;
    private final int initial;
    private final int components;
    private final @Nullable Event event;
    private final Workers workers;

    private Design(
            Inputs inputs, Criterion criterion, int initial, int components, @Nullable Event event, Workers workers) {
        if (initial < 1 || components < 1) {
            throw new IllegalArgumentException("the initial runs and the components must each be at least 1");
        }
        this.inputs = inputs;
        this.criterion = criterion;
        this.initial = initial;
        this.components = components;
        this.event = event;
        this.workers = workers;
    }

    /** A design by the Q-criterion, on all cores. */
    public static Design of(Inputs inputs) {
        return new Design(inputs, Criterion.Q, usualInitial(inputs), COMPONENTS, null, Workers.allCores());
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
        return new Design(inputs, chosen, initial, components, event, workers);
    }

    /**
     * Sets how many space-filling runs come first.
     *
     * @throws IllegalArgumentException if the count is below 1
     */
    public Design initial(int count) {
        return new Design(inputs, criterion, count, components, event, workers);
    }

    /**
     * Sets the number of Gaussians in the weight's mixture.
     *
     * @throws IllegalArgumentException if the count is below 1
     */
    public Design components(int count) {
        return new Design(inputs, criterion, initial, count, event, workers);
    }

    /** Sets the event. Its thresholds get two runs in three, unless the design is a Latin hypercube. */
    public Design event(Event wanted) {
        return new Design(inputs, criterion, initial, components, wanted, workers);
    }

    /** Sets the threads. They are told of each run that {@link #run} finishes. */
    public Design workers(Workers chosen) {
        return new Design(inputs, criterion, initial, components, event, chosen);
    }

    /**
     * Runs the initial experiments, and then this many more, one at a time.
     *
     * @param iterations the runs after the initial ones, from 0
     * @return every run in the order of its choice, failed ones included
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
            double[][] points = chosen(
                    runs,
                    criterion == Criterion.LATIN_HYPERCUBE
                            ? total
                            : done == 0 ? initial : Math.min(batch, total - done),
                    seed);
            List<Double> outputs = runners.map(
                    points.length, i -> box.output(points[i], seed.child("run").child(done + i)));
            runs = runs.and(new Runs(
                    points, outputs.stream().mapToDouble(output -> output).toArray()));
            workers.done(points.length);
        }
        return runs;
    }

    /** The ledger keeps each choice, since making it again on another processor could miss the runs that were made for it. */
    private double[][] chosen(Runs runs, int count, Seed seed) {
        Seed key = seed.child(Arrays.deepHashCode(runs.points()))
                .child(Arrays.hashCode(runs.outputs()))
                .child(count);
        return workers.ledger()
                .once(
                        key,
                        new Packing<>(Packet::addRows, Packet::nextRows, points -> 0),
                        () -> next(runs, count, seed));
    }

    /**
     * The next experiments, distinct from each other and from all the runs, including those with no output.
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
            return Arrays.stream(SpaceFilling.around(taken, count, inputs.dimension(), step.random()))
                    .map(inputs::experiment)
                    .toArray(double[][]::new);
        }
        List<double[]> planned = new ArrayList<>(
                List.of(runs.where(i -> !Double.isFinite(runs.outputs()[i])).scaled(inputs)));
        Searches searches = new Searches(runs.completed(), step);
        double[][] chosen = new double[count][];
        for (int k = 0; k < count; k++) {
            Seed pick = step.child(k);
            double[] point = searches.ranked(runs.size() + k - initial, planned, pick).stream()
                    .filter(place -> SpaceFilling.clearance(new double[][] {place}, taken) > DISTINCT)
                    .findFirst()
                    .orElseGet(() -> SpaceFilling.around(taken, 1, inputs.dimension(), pick.random())[0]);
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
        Runs completed = runs.completed();
        return new Analysis(
                inputs,
                fits(completed, List.of(Kernel.values()), seed.child("fit")),
                event,
                Analysis.DRAWS,
                seed.child("analysis"),
                workers);
    }

    private List<Fit> fits(Runs completed, List<Kernel> kernels, Seed seed) {
        // A surrogate of the logarithm would call a threshold at or below 0 impossible.
        boolean positive = event == null || event.thresholds().stream().allMatch(threshold -> threshold > 0);
        return Fit.all(completed.scaled(inputs), completed.outputs(), kernels, positive, seed, workers);
    }

    /** The searches that a batch of experiments shares. Each is prepared when it is first needed. */
    private final class Searches {
        private final Runs completed;
        private final Seed seed;
        private final Map<Integer, ThresholdSearch> byThreshold = new HashMap<>();
        private List<Fit> fitted = List.of();
        private @Nullable GlobalSearch global;

        Searches(Runs completed, Seed seed) {
            this.completed = completed;
            this.seed = seed;
        }

        List<double[]> ranked(int iteration, List<double[]> planned, Seed pick) {
            if (event != null && iteration % CYCLE != 0) {
                List<Double> thresholds = event.thresholds();
                int turn = iteration / CYCLE;
                ThresholdSearch.Aim aim = iteration % CYCLE == 1
                        ? ThresholdSearch.Aim.REFINE
                        : turn / thresholds.size() % 2 == 0 ? ThresholdSearch.Aim.PROBE : ThresholdSearch.Aim.SCEPTICAL;
                List<double[]> near = byThreshold
                        .computeIfAbsent(turn % thresholds.size(), index -> near(thresholds.get(index)))
                        .ranked(planned, aim, pick);
                if (!near.isEmpty()) {
                    return near;
                }
            }
            if (global == null) {
                Fit smooth = fitted.stream()
                        .filter(fit -> fit.process().covariance().kernel() == Kernel.GAUSSIAN)
                        .findFirst()
                        .orElseGet(() -> fits(completed, List.of(Kernel.GAUSSIAN), seed.child("fit"))
                                .get(0));
                global = new GlobalSearch(
                        inputs, smooth.process(), criterion, components, seed.child("weight"), workers);
            }
            return global.ranked(planned, pick);
        }

        private ThresholdSearch near(double threshold) {
            if (fitted.isEmpty()) {
                fitted = fits(completed, List.of(Kernel.values()), seed.child("fit"));
            }
            Fit best = fitted.get(0);
            return ThresholdSearch.of(
                    inputs, best.process(), best.scale().standardised(threshold), seed.child("threshold"), workers);
        }
    }
}
