package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.util.MathArrays;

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
    private final Setup setup;
    private final Workers workers;

    private Design(
            Inputs inputs, Criterion criterion, int initial, int components, Goal goal, Setup setup, Workers workers) {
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
        this.setup = setup;
        this.workers = workers;
    }

    /**
     * A design by the Q-criterion, on all cores.
     *
     * @throws IllegalArgumentException if there are more than {@link Inputs#MAX} inputs
     */
    public static Design of(Inputs inputs) {
        return new Design(
                inputs, Criterion.Q, usualInitial(inputs), COMPONENTS, Goal.NONE, Setup.PLAIN, Workers.allCores());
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
        return new Design(inputs, chosen, initial, components, goal, setup, workers);
    }

    /**
     * Sets how many space-filling runs come first.
     *
     * @throws IllegalArgumentException if the count is below 1
     */
    public Design initial(int count) {
        return new Design(inputs, criterion, count, components, goal, setup, workers);
    }

    /**
     * Sets the number of Gaussians in the weight's mixture.
     *
     * @throws IllegalArgumentException if the count is below 1
     */
    public Design components(int count) {
        return new Design(inputs, criterion, initial, count, goal, setup, workers);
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

    /** Gives each run several outputs, each with a surrogate of its own. The event is then that their excess is 0 or more. */
    public Design limits(Limits limits) {
        return with(new Setup(Optional.of(limits), setup.costs(), setup.scattered(), setup.candidates()))
                .event(Event.above(0));
    }

    /**
     * Lets runs of cheaper fidelities inform the answer. Each point then ends with its fidelity, which is 0 for the target and from 1 for the
     * others. The criterion, per unit of cost, chooses the fidelity too.
     *
     * @param costs of each of the others, as a share of the target's; NaN for one that is never to be chosen
     * @throws IllegalArgumentException if one is not positive
     */
    public Design fidelities(double... costs) {
        if (Arrays.stream(costs).anyMatch(cost -> cost <= 0 || Double.isInfinite(cost))) {
            throw new IllegalArgumentException("costs must be positive and finite, not " + Arrays.toString(costs));
        }
        return with(new Setup(setup.limits(), ArrayUtils.addFirst(costs, 1), setup.scattered(), setup.candidates()));
    }

    /** Takes the runs' scatter, beyond their known errors, to be part of the outcome. Otherwise results are for the output without it. */
    public Design scattered() {
        return with(new Setup(setup.limits(), setup.costs(), true, setup.candidates()));
    }

    /**
     * Lets only some points be chosen, each once. Those outside the bounds or the constraints are passed over.
     *
     * @throws IllegalArgumentException if that leaves none
     */
    public Design candidates(double[][] points) {
        if (Arrays.stream(points).noneMatch(inputs::allows)) {
            throw new IllegalArgumentException("no candidate lies within the inputs' bounds and constraints");
        }
        return with(new Setup(setup.limits(), setup.costs(), setup.scattered(), points));
    }

    private Design with(Setup other) {
        return new Design(inputs, criterion, initial, components, goal, other, workers);
    }

    private Design aimed(Goal other) {
        return new Design(inputs, criterion, initial, components, other, setup, workers);
    }

    /** Sets the threads. They are told of each run that {@link #run} finishes. */
    public Design workers(Workers chosen) {
        return new Design(inputs, criterion, initial, components, goal, setup, chosen);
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
        return runs(observe(box, iterations, batch, made -> false, seed));
    }

    /**
     * The same, with all that each run gives. With {@linkplain #fidelities fidelities}, the initial runs and the iterations are a cost, in runs of the
     * target. It ends early if the candidates run out.
     *
     * @param enough is asked about the runs so far whenever they have grown by a twentieth, and may end the design
     * @throws IllegalArgumentException once there are more than {@link Runs#MAX} runs
     */
    public Observations observe(BlackBox box, int iterations, int batch, Predicate<Observations> enough, Seed seed) {
        Workers runners = batch > 1 ? Workers.of(batch) : workers;
        int total = initial + iterations;
        Observations runs = Observations.of(Runs.none());
        for (int asked = 0; cost(runs) < total; ) {
            int done = runs.size();
            double left = total - cost(runs);
            double cost = criterion == Criterion.LATIN_HYPERCUBE ? total : done == 0 ? initial : Math.min(batch, left);
            double[][] points = chosen(runs, cost, left, seed);
            if (points.length == 0) {
                break;
            }
            List<double[]> values = runners.map(
                    points.length, i -> box.outputs(points[i], seed.child("run").child(done + i)));
            double before = cost(runs);
            runs = runs.and(new Observations(points, values.toArray(double[][]::new)));
            workers.done((long) cost(runs) - (long) before);
            if (runs.size() >= 1.05 * asked && cost(runs) < total) {
                asked = runs.size();
                if (enough.test(runs.allFinished())) {
                    break;
                }
            }
        }
        return runs.allFinished();
    }

    /** The one number of each run that the event is about. A point keeps its fidelity. */
    public Runs runs(Observations runs) {
        return new Runs(
                runs.points(),
                Vectors.of(List.of(runs.values()), values -> setup.output(values, goal.failuresCount())));
    }

    /** What some runs cost, in runs of the target fidelity. One whose cost is not known counts as 1. */
    public double cost(Observations runs) {
        double[] costs = Vectors.of(List.of(runs.points()), point -> setup.cost(setup.fidelity(point)));
        return Numbers.rounded(
                Arrays.stream(costs).map(cost -> Double.isNaN(cost) ? 1 : cost).sum(), 12);
    }

    /** The ledger keeps each choice, since making it again on another processor could miss the runs that were made for it. */
    private double[][] chosen(Observations runs, double cost, double left, Seed seed) {
        Seed key = seed.child(Arrays.deepHashCode(runs.points()))
                .child(Arrays.hashCode(MathArrays.concatenate(runs.values())))
                .child((int) Math.ceil(cost));
        Packing<double[][]> packing = new Packing<>(Packet::addRows, Packet::nextRows, points -> 0);
        int count = setup.choices().length > 0 ? Runs.MAX - runs.size() : (int) cost;
        return workers.ledger()
                .once(key, packing, () -> next(runs.allFinished(), new Batch(count, cost, left + 1e-9), seed));
    }

    /**
     * How much is to be chosen.
     *
     * @param count the most runs
     * @param cost that after which no further run is added
     * @param allowed the most that they may cost
     */
    private record Batch(int count, double cost, double allowed) {
        boolean open(Roster runs) {
            return runs.added().size() < count && runs.addedCost() < cost - 1e-9;
        }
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
        return next(Observations.of(runs), count, seed);
    }

    /**
     * The same, for runs that give more than one number. There are fewer if the candidates run out.
     *
     * @throws IllegalArgumentException as {@link #next(Runs, int, Seed)} does
     */
    public double[][] next(Observations runs, int count, Seed seed) {
        return next(runs, new Batch(count, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY), seed);
    }

    /** How many of the initial runs, which fill space, are still to be chosen. */
    public int initialLeft(Observations runs) {
        Roster roster = new Roster(new Region(inputs, new double[0][]), setup, runs);
        return IntStream.concat(IntStream.of(0), Arrays.stream(setup.choices()))
                .map(fidelity -> missing(roster, fidelity))
                .sum();
    }

    /** Why no surrogate can be fitted to some runs, in words for the user; nothing if one can. */
    public Optional<String> lack(Observations runs) {
        return Surrogates.lack(runs, goal, setup);
    }

    /**
     * Fits the surrogate to the runs that have an output.
     *
     * @throws IllegalArgumentException if there are fewer than three, or their outputs are all the same and no failure counts as the event
     */
    public Analysis analyse(Runs runs, Seed seed) {
        return analyse(Observations.of(runs), seed);
    }

    /**
     * The same, for runs that give more than one number.
     *
     * @throws IllegalArgumentException if they {@link #lack} something, or a standard error is negative
     */
    public Analysis analyse(Observations runs, Seed seed) {
        lack(runs).ifPresent(lack -> {
            throw new IllegalArgumentException(lack);
        });
        Surrogates fits = new Surrogates(inputs, runs, goal, setup, seed.child("fit"), workers);
        return Analysis.of(inputs, fits, goal, seed.child("analysis"), workers);
    }

    private double[][] next(Observations runs, Batch batch, Seed seed) {
        Seed step = seed.child("next").child(runs.size());
        Region region = new Region(inputs, setup.candidates());
        Roster roster = new Roster(region, setup, runs);
        if (setup.choices().length > 0) {
            start(region, roster, runs, batch, step);
        }
        boolean early = setup.choices().length > 0
                ? !roster.added().isEmpty()
                : roster.taken(0).size() < initial;
        if (criterion == Criterion.LATIN_HYPERCUBE
                || (early && setup.choices().length == 0)
                || lack(runs).isPresent()) {
            // A design that makes its own runs waits for the initial ones before it adds more.
            double room = early
                            && setup.choices().length > 0
                            && criterion != Criterion.LATIN_HYPERCUBE
                            && Double.isFinite(batch.cost)
                    ? 0
                    : Math.min(batch.cost, batch.allowed) - roster.addedCost();
            int count = (int) Math.min(batch.count - roster.added().size(), room + 1e-9);
            if (count > 0) {
                region.spread(roster.taken(0), count, step.random()).forEach(site -> roster.add(site, 0));
            }
            return roster.added().toArray(double[][]::new);
        }
        Surrogates fits = new Surrogates(inputs, runs, goal, setup, step.child("fit"), workers);
        Searches searches =
                new Searches(inputs, fits, goal, new Searches.Weight(criterion, components), region, step, workers);
        while (batch.open(roster)) {
            Optional<Searches.Found> found = searches.next(
                    Math.max(0, roster.size() - initial),
                    roster,
                    step.child(roster.added().size()));
            if (found.isEmpty()
                    || !roster.addBest(found.get().sites(), found.get().places(), batch.allowed - roster.addedCost())) {
                break;
            }
        }
        return roster.added().toArray(double[][]::new);
    }

    /** The initial runs of several fidelities. The target's repeat places of cheaper ones, which shows the discrepancy directly. */
    private void start(Region region, Roster roster, Observations runs, Batch batch, Seed step) {
        IntUnaryOperator room = fidelity -> (int) Math.min(
                Math.min(missing(roster, fidelity), batch.count - roster.added().size()),
                (batch.allowed - roster.addedCost()) / setup.cost(fidelity));
        for (int fidelity : setup.choices()) {
            if (room.applyAsInt(fidelity) > 0) {
                region.spread(
                                roster.taken(fidelity),
                                room.applyAsInt(fidelity),
                                step.child(fidelity).random())
                        .forEach(site -> roster.add(site, fidelity));
            }
        }
        List<Region.Site> cheaper = Stream.concat(Arrays.stream(runs.points()), roster.added().stream())
                .filter(point -> setup.fidelity(point) > 0)
                .map(setup::place)
                .filter(inputs::permits)
                .map(region::site)
                .toList();
        Region.farthest(cheaper, roster.taken(0), room.applyAsInt(0), false).forEach(site -> roster.add(site, 0));
    }

    /** With a choice of fidelities, the target gets a third of the initial runs, and the others up to half of their cost. */
    private int missing(Roster roster, int fidelity) {
        int choices = setup.choices().length;
        int target = choices == 0 ? initial : Math.max(Math.min(3, initial), (initial + 2) / 3);
        double wanted = fidelity == 0
                ? target
                : Math.max(target, Math.min(2 * initial, initial / (2 * choices * setup.cost(fidelity))));
        return Math.max(0, (int) wanted - roster.taken(fidelity).size());
    }
}
