package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.internal.math.Counts;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.population.Branching;
import dev.longshot.sampling.internal.population.Schedule;
import dev.longshot.sampling.internal.population.Strays;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Genealogical importance splitting, in independent replicates. Instances are immutable.
 *
 * <pre>{@code
 * Tail tail = Splitting.of(Lorenz96.standard())
 *         .particles(1_000)
 *         .weights(Weights.selfSimilar(1_737))
 *         .cloner(Cloner.gaussian(0.871))
 *         .estimate(Event.above(1_600, 1_800), Seed.of(42));
 * }</pre>
 *
 * @param <S> the simulator's state
 */
public final class Splitting<S> {
    /** The replicates that each rung of a ladder is tried on. */
    public static final int LADDER_TRIALS = 4;

    private static final int PILOT_RUNS = 2_000;
    /** The first replicates keep their genealogy, up to about this many particles. */
    private static final int TRACED_PARTICLES = 20_000;

    // Each field is set only on a fresh copy, before anyone else can see it.
    private final Simulator<S> simulator;
    private Workers workers;
    private int particles = 100;
    private int replicates = 100;
    private Schedule schedule;
    private List<Weights<? super S>> rungs = List.of(Weights.fixed(0));
    private Branching branching = Branching.NONE;
    private Splitter.Rules rules = Splitter.Rules.DEFAULT;
    private Cloner<S> cloner = Cloner.none();
    private Optional<Histories> pilot = Optional.empty();

    private Splitting(Simulator<S> simulator, Workers workers) {
        this.simulator = simulator;
        this.workers = workers;
        schedule = new Schedule(Math.min(50, simulator.steps() - 1), List.of());
    }

    /** 100 replicates of 100 particles on all cores, with up to 50 selections, equal weights and exact copies. */
    public static <S> Splitting<S> of(Simulator<S> simulator) {
        return new Splitting<>(simulator, Workers.allCores());
    }

    /**
     * Sets the population of each replicate.
     *
     * @param count from 2
     * @throws IllegalArgumentException if it is less
     */
    public Splitting<S> particles(int count) {
        return with(copy -> copy.particles = Counts.atLeast(2, "particles", count));
    }

    /**
     * Sets the number of independent runs. From 10 on, their spread gives the error; below that, the genealogy does.
     *
     * @param count from 1
     * @throws IllegalArgumentException if it is less
     */
    public Splitting<S> replicates(int count) {
        return with(copy -> copy.replicates = Counts.atLeast(1, "replicates", count));
    }

    /**
     * Sets the number of selections, which are spread evenly between the start and the horizon.
     *
     * @param count from 0; too many for the steps are refused when the splitter runs
     * @throws IllegalArgumentException if it is negative
     */
    public Splitting<S> selections(int count) {
        return with(copy -> copy.schedule = new Schedule(Counts.atLeast(0, "selections", count), schedule.window()));
    }

    /**
     * Sets the times of the first selection and the last, between which the others are spread evenly.
     *
     * @param from in model time, from 0
     * @param until in model time, before the horizon
     * @throws IllegalArgumentException if they are outside that range, or out of order
     */
    public Splitting<S> window(double from, double until) {
        List<Integer> steps = Stream.of(from, until)
                .map(time -> (int) Math.round(time / simulator.timeStep()))
                .toList();
        if (!(from >= 0 && from <= until && steps.get(1) < simulator.steps())) {
            throw new IllegalArgumentException("a window needs two times in order, from 0 and before the horizon");
        }
        return with(copy -> copy.schedule = new Schedule(schedule.selections(), steps));
    }

    /**
     * Sets the factor by which interacting particles multiply from the start to the last selection, evenly.
     *
     * @param factor from 1 to 1000
     * @throws IllegalArgumentException outside that range
     */
    public Splitting<S> growth(double factor) {
        return with(copy -> copy.branching = new Branching(factor, branching.tries(), false));
    }

    /**
     * The same, but all at the first selection. A chaotic system forgets its early life, which a few particles can then live for all.
     *
     * @param factor from 1 to 1000
     * @throws IllegalArgumentException outside that range
     */
    public Splitting<S> suddenGrowth(double factor) {
        return with(copy -> copy.branching = new Branching(factor, branching.tries(), factor > 1));
    }

    /**
     * Sets how many perturbed copies of each interacting particle are scored at a selection. With 1, the default, particles
     * are scored first and their offspring perturbed. With more, a score that forecasts sees what each perturbation leads
     * to, and only the promising ones are run.
     *
     * @param count from 1 to 1000
     * @throws IllegalArgumentException outside that range
     */
    public Splitting<S> tries(int count) {
        return with(copy -> copy.branching = new Branching(branching.growth(), count, branching.sudden()));
    }

    /**
     * The steps at which it selects.
     *
     * @return in increasing order, all before the horizon
     * @throws IllegalArgumentException if there are more selections than steps in the window
     */
    public int[] selectionSteps() {
        return schedule.steps(simulator.steps());
    }

    /** The particle-steps of one replicate under a score, if the particles interact. */
    public double cost(Score<? super S> score) {
        return splitter(score).cost();
    }

    /** Trial runs under a score. */
    public Rehearsal<S> rehearsal(Score<? super S> score) {
        return new Rehearsal<>(interacting(true).splitter(score));
    }

    /** Sets what is favoured. */
    public Splitting<S> weights(Weights<? super S> recipe) {
        return ladder(List.of(recipe));
    }

    /**
     * Sets several weights, from the gentlest to the strongest. Each threshold is answered by the one that suits it.
     *
     * @throws IllegalArgumentException if there are none
     */
    public Splitting<S> ladder(List<? extends Weights<? super S>> recipes) {
        Counts.atLeast(1, "the number of rungs", recipes.size());
        return with(copy -> copy.rungs = List.copyOf(recipes));
    }

    /** Sets the pilot, in place of the 2,000 runs that are made if one is needed. */
    public Splitting<S> pilot(Histories histories) {
        return with(copy -> copy.pilot = Optional.of(histories));
    }

    /** Sets how weights become offspring, at every selection. */
    public Splitting<S> resampler(Resampler scheme) {
        return resampler(scheme, 1);
    }

    /**
     * The same, but only once the effective sample size has fallen to this share of the particles.
     *
     * @param below from 0, for never, to 1, for always
     * @throws IllegalArgumentException outside that range
     */
    public Splitting<S> resampler(Resampler scheme, double below) {
        return with(copy -> copy.rules = new Splitter.Rules(scheme, below, rules.everyParticle(), rules.interacting()));
    }

    /**
     * Sets whether the population is kept constant, as it is by default. If not, each particle branches by its own weight
     * and no resampler is used; the pilot scales the weights so that the population stays level on average.
     */
    public Splitting<S> interacting(boolean constant) {
        return with(copy -> copy.rules =
                new Splitter.Rules(rules.resampler(), rules.resampleBelow(), rules.everyParticle(), constant));
    }

    /** Sets how offspring are made to differ. */
    public Splitting<S> cloner(Cloner<S> method) {
        return with(copy -> copy.cloner = method);
    }

    /**
     * Sets whether every particle is perturbed at every selection, which is exact for a slightly noisy system, or only each
     * parent's extra offspring, as by default.
     */
    public Splitting<S> perturbAll(boolean all) {
        return with(copy ->
                copy.rules = new Splitter.Rules(rules.resampler(), rules.resampleBelow(), all, rules.interacting()));
    }

    /** Sets the threads. */
    public Splitting<S> workers(Workers threads) {
        return with(copy -> copy.workers = threads);
    }

    /**
     * Runs the pilot, if one is needed and none was set, and every replicate. Replicate i depends on the seed and i alone.
     *
     * @throws IllegalArgumentException if the selections do not fit the steps, if particles that do not interact have growth or tries, or if the pilot cannot give the weights
     * @throws IllegalStateException if a score is not finite, or a non-interacting population would grow a hundredfold
     * @throws BlowUpException if the system does not stay finite
     */
    public Tail estimate(Event event, Seed seed) {
        AtomicReference<Histories> made = new AtomicReference<>();
        Supplier<Histories> histories = () -> pilot.orElseGet(() -> made.updateAndGet(earlier ->
                earlier != null ? earlier : Histories.record(simulator, PILOT_RUNS, seed.child("pilot"), workers)));
        List<Splitter<S>> splitters = rungs.stream()
                .map(weights -> splitter(weights, event.side(), histories))
                .toList();
        Ladder<S> ladder = Ladder.climb(splitters, LADDER_TRIALS, event, seed.child("ladder"), workers);
        IntFunction<Splitter.Finished> task = index -> {
            Optional<PathRecorder> recorder =
                    PathRecorder.of(workers.ledger(), index, replicates, particles, seed.child(index));
            Splitter.Finished found =
                    ladder.replicate(event, (long) index * particles < TRACED_PARTICLES, recorder, seed.child(index));
            recorder.ifPresent(paths -> paths.finish(1));
            return found;
        };
        List<Splitter.Finished> found = workers.results(new Tasks<>(seed, replicates, 1, Replicate.WITH_LOSSES, task));
        List<Replicate> runs = found.stream().map(Splitter.Finished::replicate).toList();
        Strays losses =
                Strays.mean(found.stream().map(Splitter.Finished::losses).toList());
        long pilotSteps = made.get() == null ? 0 : (long) PILOT_RUNS * simulator.steps();
        List<Estimate> estimates = ErrorBars.ofSplitting(event, runs, particles).stream()
                .map(estimate -> ErrorBars.allowFor(losses, estimate, event.side()))
                .toList();
        return new Tail(estimates, runs, pilotSteps + ladder.trialSteps(), ladder.chosen());
    }

    /**
     * Improves self-similar weights for a target over some rounds, each one run of these particles. It needs a pilot.
     *
     * @param target a value of the observable
     * @param rounds from 1
     * @throws IllegalStateException if no pilot was set
     * @throws IllegalArgumentException if the pilot has under 50 runs, or they all end alike
     */
    public Refinement refine(Event.Side side, double target, int rounds, Seed seed) {
        Histories histories = requiredPilot();
        Splitter<S> splitter = interacting(true).splitter(Weights.fixed(0), side, () -> histories);
        return Refinement.of(splitter, histories, side, target, Counts.atLeast(1, "rounds", rounds), seed);
    }

    /**
     * Finds the offset with which a family of cloners leaves the stationary tail unchanged, under the first weights and these
     * selections. It needs a pilot, whose share of time beyond a level is the measure. The replicates are shared among its
     * trials, which skip the time before the first selection that counts.
     *
     * @param cloners the cloner for each offset of the clones' observable from their parent's
     * @param stationaryFrom the time from which the system is stationary
     * @param stationary states from that time on, for the trials to start from
     * @throws IllegalStateException if no pilot was set
     * @throws IllegalArgumentException if no selection falls in the stationary regime, or the trials never reach the level
     */
    public Calibration calibrate(
            DoubleFunction<Cloner<S>> cloners, double stationaryFrom, List<S> stationary, Event event, Seed seed) {
        Splitter<S> whole = splitter(rungs.get(0), event.side(), this::requiredPilot);
        Histories histories = requiredPilot();
        Calibration.Trial trial = Calibration.warmTrials(whole, cloners, stationaryFrom, stationary, replicates, seed);
        return Calibration.solve(histories, stationaryFrom, event, trial);
    }

    private Histories requiredPilot() {
        return pilot.orElseThrow(
                () -> new IllegalStateException("this needs a pilot; set one with pilot(Histories.record(...))"));
    }

    private Splitter<S> splitter(Weights<? super S> weights, Event.Side side, Supplier<Histories> histories) {
        Score<? super S> score = weights.score(side, histories);
        if (!rules.interacting() && schedule.selections() > 0 && score instanceof Tilt tilt) {
            Histories runs = histories.get();
            int[] steps = selectionSteps();
            return splitter(tilt.level(runs, Vectors.tabulate(steps.length, k -> steps[k] * simulator.timeStep())));
        }
        return splitter(score);
    }

    Splitter<S> splitter(Score<? super S> score) {
        if (!rules.interacting() && !branching.equals(Branching.NONE)) {
            throw new IllegalArgumentException("growth and tries need particles that interact");
        }
        return new Splitter<>(
                new Solver<>(simulator, workers), particles, selectionSteps(), branching, score, rules, cloner);
    }

    private Splitting<S> with(Consumer<Splitting<S>> change) {
        Splitting<S> copy = new Splitting<>(simulator, workers);
        copy.particles = particles;
        copy.replicates = replicates;
        copy.schedule = schedule;
        copy.rungs = rungs;
        copy.rules = rules;
        copy.branching = branching;
        copy.cloner = cloner;
        copy.pilot = pilot;
        change.accept(copy);
        return copy;
    }

    /**
     * Splitters with different weights, glued into one tail: each threshold is answered by the rung that suits it (Wouters
     * and Bouchet, 2016). The rungs are chosen on trial replicates that are never reported, so the choice adds no bias.
     *
     * @param chosen each threshold's rung
     * @param trialSteps what the choice cost
     */
    private record Ladder<S>(List<Splitter<S>> rungs, List<Integer> chosen, long trialSteps) {
        /**
         * Chooses the rung whose estimate the most ancestors carry. That count is the inverse of the relative variance, and is
         * far steadier than a variance from a few replicates.
         */
        static <S> Ladder<S> climb(List<Splitter<S>> rungs, int trials, Event event, Seed seed, Workers workers) {
            int levels = event.thresholds().size();
            if (rungs.size() == 1) {
                return new Ladder<>(rungs, Collections.nCopies(levels, 0), 0);
            }
            IntFunction<Replicate> task = i -> rungs.get(i / trials)
                    .replicate(event, false, seed.child(i / trials).child(i % trials))
                    .replicate();
            List<Replicate> all = workers.results(new Tasks<>(seed, rungs.size() * trials, 0, Replicate.PACKING, task));
            double[][] ancestors = new double[rungs.size()][];
            for (int rung = 0; rung < ancestors.length; rung++) {
                List<Replicate> own = all.subList(rung * trials, (rung + 1) * trials);
                ancestors[rung] = Vectors.tabulate(levels, level -> ErrorBars.ancestors(own, level));
            }
            List<Integer> chosen = IntStream.range(0, levels)
                    .mapToObj(level -> best(ancestors, level))
                    .toList();
            return new Ladder<>(
                    rungs, chosen, all.stream().mapToLong(Replicate::steps).sum());
        }

        /** Where no rung has reached a level, the one that has reached the most levels comes closest. */
        private static int best(double[][] ancestors, int level) {
            Comparator<Integer> merit = Comparator.<Integer>comparingDouble(rung -> ancestors[rung][level])
                    .thenComparingLong(rung -> Arrays.stream(ancestors[rung])
                            .filter(count -> count > 0)
                            .count())
                    .thenComparingInt(rung -> rung);
            return IntStream.range(0, ancestors.length).boxed().max(merit).orElseThrow();
        }

        /** The rung whose paths stand for a height: that of the highest level which it reaches, or else of the lowest. */
        private int answering(Event event, double height) {
            double[] levels =
                    Vectors.of(event.thresholds(), threshold -> event.side().sign() * threshold);
            double own = Arrays.stream(levels)
                    .filter(level -> level <= height)
                    .max()
                    .orElse(Arrays.stream(levels).min().orElseThrow());
            return chosen.get(IntStream.range(0, levels.length)
                    .filter(level -> levels[level] == own)
                    .findFirst()
                    .orElseThrow());
        }

        /** One run of every rung that was chosen. The selections and the tree are those of the highest. */
        Splitter.Finished replicate(Event event, boolean traced, Optional<PathRecorder> recorder, Seed seed) {
            IntFunction<Optional<Splitter.Recorded>> recorded = rung -> recorder.map(paths ->
                    new Splitter.Recorded(paths, height -> rungs.size() == 1 || answering(event, height) == rung));
            if (rungs.size() == 1) {
                return rungs.get(0).replicate(event, traced, recorded.apply(0), seed);
            }
            List<Integer> used = chosen.stream().distinct().sorted().toList();
            List<Splitter.Finished> found = used.stream()
                    .map(rung -> rungs.get(rung).replicate(event, traced, recorded.apply(rung), seed.child(rung)))
                    .toList();
            List<Replicate> runs =
                    found.stream().map(Splitter.Finished::replicate).toList();
            List<Replicate> answers =
                    chosen.stream().map(rung -> runs.get(used.indexOf(rung))).toList();
            int levels = chosen.size();
            double[] probabilities =
                    Vectors.tabulate(levels, level -> answers.get(level).probabilities()[level]);
            double[] ancestors =
                    Vectors.tabulate(levels, level -> answers.get(level).ancestors()[level]);
            Replicate highest = runs.get(runs.size() - 1);
            Optional<Ancestry> ancestry = highest.ancestry()
                    .map(tree -> tree.withMeanPaths(IntStream.range(0, levels)
                            .mapToObj(level ->
                                    answers.get(level).ancestry().orElseThrow().meanPaths()[level])
                            .toArray(double[][]::new)));
            long steps = runs.stream().mapToLong(Replicate::steps).sum();
            return new Splitter.Finished(
                    new Replicate(probabilities, ancestors, steps, highest.selections(), ancestry),
                    Strays.mean(found.stream().map(Splitter.Finished::losses).toList()));
        }
    }
}
