package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/**
 * Genealogical importance splitting, in independent replicates. Instances are immutable.
 *
 * <pre>{@code
 * Tail tail = Splitting.of(Lorenz96.standard())
 *         .particles(1_000)
 *         .weights(Weights.rarePath(1_300))
 *         .cloner(Cloner.gaussian(0.871))
 *         .estimate(Event.above(1_600, 1_800), Seed.of(42));
 * }</pre>
 *
 * @param <S> the simulator's state
 */
public final class Splitting<S> {
    private static final int PILOT_RUNS = 2_000;

    // Each field is set only on a fresh copy, before anyone else can see it.
    private final Simulator<S> simulator;
    private Workers workers;
    private int particles = 100;
    private int replicates = 100;
    private int selections;
    private Weights<? super S> weights = Weights.fixed(0);
    private Resampler resampler = Resampler.systematic();
    private Cloner<S> cloner = Cloner.none();

    private Splitting(Simulator<S> simulator, Workers workers) {
        this.simulator = simulator;
        this.workers = workers;
        selections = Math.min(50, simulator.steps() - 1);
    }

    /** 100 replicates of 100 particles on all cores, with up to 50 selections, equal weights and exact copies. */
    public static <S> Splitting<S> of(Simulator<S> simulator) {
        return new Splitting<>(simulator, Workers.allCores());
    }

    /** Sets the population of each replicate. */
    public Splitting<S> particles(int count) {
        return with(copy -> copy.particles = Counts.atLeast(2, "particles", count));
    }

    /** Sets the number of independent runs, whose spread gives the error. */
    public Splitting<S> replicates(int count) {
        return with(copy -> copy.replicates = Counts.atLeast(2, "replicates", count));
    }

    /** Sets the number of selections, which are spread evenly between the start and the horizon. */
    public Splitting<S> selections(int count) {
        return with(copy -> copy.selections = Counts.atLeast(0, "selections", count));
    }

    /** Sets what is favoured. Weights that need a pilot get one of 2,000 runs. */
    public Splitting<S> weights(Weights<? super S> recipe) {
        return with(copy -> copy.weights = recipe);
    }

    /** Sets how weights become offspring. */
    public Splitting<S> resampler(Resampler scheme) {
        return with(copy -> copy.resampler = scheme);
    }

    /** Sets how offspring are made to differ. */
    public Splitting<S> cloner(Cloner<S> method) {
        return with(copy -> copy.cloner = method);
    }

    /** Sets the threads. */
    public Splitting<S> workers(Workers threads) {
        return with(copy -> copy.workers = threads);
    }

    /** Runs the pilot, if the weights need one, and every replicate. Replicate i depends on the seed and i alone. */
    public Tail estimate(Event event, Seed seed) {
        int[] schedule = Splitter.evenSchedule(simulator.steps(), selections);
        AtomicLong setupSteps = new AtomicLong();
        Score<? super S> score = weights.score(event.side(), () -> {
            setupSteps.addAndGet((long) PILOT_RUNS * simulator.steps());
            return Histories.record(simulator, PILOT_RUNS, seed.child("pilot"), workers);
        });
        Splitter<S> splitter =
                new Splitter<>(new Solver<>(simulator, workers), particles, schedule, score, resampler, cloner);
        return summarise(
                event, workers.map(replicates, index -> splitter.run(event, seed.child(index))), setupSteps.get());
    }

    /**
     * Finds the offset with which a family of cloners leaves the stationary tail unchanged, under these weights and
     * selections. The replicates are shared among its trials, which skip the time before the first selection that counts.
     *
     * @param cloners the cloner for each offset of the clones' observable from their parent's
     * @param pilot runs whose share of time beyond a level is the measure; they also serve the weights
     * @param stationaryFrom the time from which the system is stationary
     * @param stationary states from that time on, for the trials to start from
     */
    public Calibration calibrate(
            DoubleFunction<Cloner<S>> cloners,
            Histories pilot,
            double stationaryFrom,
            List<S> stationary,
            Event event,
            Seed seed) {
        Score<? super S> score = weights.score(event.side(), () -> pilot);
        List<S> probes = stationary.subList(0, Math.min(particles, stationary.size()));
        double[] observables = probes.stream().mapToDouble(simulator::observe).toArray();
        int[] schedule = Arrays.stream(Splitter.evenSchedule(simulator.steps(), selections))
                .filter(step -> step * simulator.timeStep() >= stationaryFrom)
                .dropWhile(step ->
                        new LogWeights(score.evaluate(step * simulator.timeStep(), probes, observables, seed)).equal())
                .toArray();
        if (schedule.length == 0) {
            throw new IllegalArgumentException(
                    "no selection in the stationary regime favours any particle, so there are no clones to calibrate");
        }
        Solver<S> solver = new Solver<>(new WarmStart<>(simulator, stationary, schedule[0]), workers);
        long stepsEach = (long) particles * (simulator.steps() - schedule[0]);
        return Calibration.solve(pilot, stationaryFrom, event, (offset, share, levels, round) -> {
            Splitter<S> splitter = new Splitter<>(solver, particles, schedule, score, resampler, cloners.apply(offset));
            List<Replicate> runs = workers.map(
                    Math.max(2, (int) Math.round(share * replicates)),
                    index -> new Replicate(
                            splitter.run(levels, seed.child(round).child(index)).probabilities(),
                            stepsEach,
                            List.of()));
            return summarise(levels, runs, 0);
        });
    }

    private static Tail summarise(Event event, List<Replicate> runs, long setupSteps) {
        List<Estimate> estimates = IntStream.range(0, event.thresholds().size())
                .mapToObj(level -> ErrorBars.ofReplicates(
                        event.thresholds().get(level),
                        runs.stream()
                                .mapToDouble(run -> run.probabilities()[level])
                                .toArray()))
                .toList();
        return new Tail(estimates, runs, setupSteps);
    }

    private Splitting<S> with(Consumer<Splitting<S>> change) {
        Splitting<S> copy = new Splitting<>(simulator, workers);
        copy.particles = particles;
        copy.replicates = replicates;
        copy.selections = selections;
        copy.weights = weights;
        copy.resampler = resampler;
        copy.cloner = cloner;
        change.accept(copy);
        return copy;
    }
}
