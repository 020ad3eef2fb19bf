package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Parts;
import dev.longshot.sampling.internal.paths.Lineages;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.population.Genealogy;
import dev.longshot.sampling.internal.population.Parentage;
import dev.longshot.sampling.internal.population.Straying;
import dev.longshot.sampling.internal.population.Strays;
import dev.longshot.sampling.internal.population.Survivors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** The particles of one replicate, with what is needed to undo the favour that selection has shown them. */
final class Population<S> implements AutoCloseable {
    private final Solver<S> solver;
    private final Seed seed;
    private final int initialSize;
    private final Optional<Genealogy> genealogy;
    private List<S> states;
    private double[] observables;

    /** The ancestors' observables at the last few stops, the latest first. */
    private List<double[]> past = List.of();
    /** The score that each particle's ancestor had when it was last selected. */
    private double[] inherited;

    private int[] founders;
    /** The logarithm of the product of the mean weights so far. */
    private double logNormaliser;

    private int step;
    private double stepsTaken;

    /** Whether a particle, if it is a clone, is to be dropped. Without this, every blow-up is an error. */
    private Optional<IntPredicate> lost = Optional.empty();
    /** While clones may be dropped, 1 for each particle that is or descends from one. */
    private int[] perturbed = {};

    private Strays losses = Strays.NONE;
    private Optional<Lineages> lineages = Optional.empty();

    Population(Solver<S> solver, int particles, Optional<Genealogy> genealogy, Seed seed) {
        this(solver, Resident.started(solver, particles, seed), 0, genealogy, seed);
    }

    /** Takes over states that stand at a step. */
    Population(Solver<S> solver, List<S> states, int step, Optional<Genealogy> genealogy, Seed seed) {
        this.solver = solver;
        this.seed = seed;
        this.genealogy = genealogy;
        this.states = states;
        this.step = step;
        initialSize = states.size();
        observables = new double[initialSize];
        inherited = new double[initialSize];
        founders = IntStream.range(0, initialSize).toArray();
    }

    /** Goes on from a {@link #save}. */
    Population(Solver<S> solver, Checkpoints.Saved saved, Optional<Genealogy> genealogy, Seed seed) {
        this.solver = solver;
        this.seed = seed;
        this.genealogy = genealogy;
        states = Resident.of(solver, solver.restored(saved.states()));
        Packet packet = saved.values();
        double[] numbers = packet.next();
        initialSize = (int) numbers[0];
        step = (int) numbers[1];
        stepsTaken = numbers[2];
        logNormaliser = numbers[3];
        losses = Strays.read(numbers, 4);
        observables = packet.next();
        past = packet.nextAll(Packet::next);
        inherited = packet.next();
        founders = packet.nextIndices();
        genealogy.ifPresent(tree -> tree.restore(
                packet.nextIndices(),
                packet.nextAll(from -> new Genealogy.Generation(from.next()[0], from.next(), from.nextIndices()))));
    }

    /** The population as it stands, after what the packet holds already. */
    Checkpoints.Saved save(Packet packet) {
        packet.add(losses.after(initialSize, step, stepsTaken, logNormaliser))
                .add(observables)
                .addAll(past, Packet::add)
                .add(inherited)
                .addIndices(founders);
        genealogy.ifPresent(tree -> packet.addIndices(tree.nodes())
                .addAll(
                        tree.generations(),
                        (into, generation) -> into.add(generation.time())
                                .add(generation.values())
                                .addIndices(generation.parents())));
        lineages.ifPresent(paths -> paths.write(packet::add));
        return new Checkpoints.Saved(stepsTaken(), packet, solver.saved(states));
    }

    double time() {
        return step * solver.simulator().timeStep();
    }

    long stepsTaken() {
        return Math.round(stepsTaken);
    }

    Strays losses() {
        return losses;
    }

    /**
     * From now on, clones that leave the attractor are dropped. A checkpoint does not say which particles are clones, so after one all are.
     *
     * @param asked the largest size of a threshold; an observable of about that size spares its state the test
     */
    void dropStrays(Straying<S> cloner, double asked, boolean resumed) {
        Predicate<S> astray = cloner.astray();
        lost = Optional.of(i -> !Double.isFinite(observables[i])
                || (Math.abs(observables[i]) > Straying.FAR * asked && astray.test(states.get(i))));
        perturbed = new int[states.size()];
        Arrays.fill(perturbed, resumed ? 1 : 0);
    }

    /** Records its paths from the start, or from a checkpoint that has them. */
    void follow(PathRecorder recorder, Optional<Packet> saved) {
        Lineages paths = new Lineages(recorder);
        if (saved.isEmpty()) {
            paths.begin(advanced(step, step), this::array, recorder::follows);
        }
        saved.filter(Packet::hasNext).ifPresent(packet -> paths.read(packet::next));
        lineages = Optional.of(paths);
    }

    /** Hands those with some heights to their recorder. */
    void keepPaths(DoublePredicate heights) {
        double[] logWeights = logWeights();
        lineages.ifPresent(paths -> paths.recorder()
                .add(paths.ended(i -> founders[i], i -> StrictMath.exp(logWeights[i]))
                        .where(heights)));
    }

    private double[] array(int particle) {
        return states instanceof Resident<S> resident ? resident.peek(particle) : (double[]) states.get(particle);
    }

    private boolean expendable(int particle) {
        return lost.isPresent() && perturbed[particle] == 1;
    }

    private void drop(IntPredicate gone) {
        int[] offspring = new int[states.size()];
        Arrays.setAll(offspring, i -> expendable(i) && gone.test(i) ? 0 : 1);
        if (Arrays.stream(offspring).anyMatch(count -> count == 0)) {
            Parentage rest = Parentage.of(offspring);
            double[] logWeights = logWeights();
            for (int i : rest.pruned()) {
                losses = losses.plus(1.0 / offspring.length, StrictMath.exp(logWeights[i]), observables[i]);
            }
            reproduce(rest, inherited, 0);
        }
    }

    void advanceTo(int target) {
        double[] left = observables;
        parts().together(List.of(
                () -> genealogy.ifPresent(Genealogy::tidy),
                () -> observables = lineages.isPresent()
                        ? lineages.get().advance(step, target, this::advanced, this::array)
                        : advanced(step, target)));
        List<double[]> earlier =
                new ArrayList<>(past.isEmpty() ? Collections.nCopies(Score.MEMORY - 1, observables) : List.of(left));
        earlier.addAll(past);
        past = earlier.subList(0, Score.MEMORY - 1);

        stepsTaken += (double) states.size() * (target - step);
        step = target;
        lost.ifPresent(this::drop);
        genealogy.ifPresent(tree -> tree.record(time(), observables));
    }

    double[] score(Score<? super S> score) {
        double[] scores = score.separable()
                ? scoresInParts(score)
                : score.evaluateWithPast(time(), states, recent(), stream("score"));
        double cost = states.size() * score.cost(time());
        stepsTaken += cost;
        solver.workers().done(Math.round(cost));
        for (int i = 0; i < states.size(); i++) {
            if (!Double.isFinite(scores[i])) {
                throw new IllegalStateException("the score of particle " + i + " at time " + time() + " is " + scores[i]
                        + ", where the observable is " + observables[i]);
            }
        }
        return scores;
    }

    private double[] scoresInParts(Score<? super S> score) {
        double[] scores = new double[states.size()];
        double[][] recent = recent();
        parts().forEach((from, to) -> {
            double[][] own = Arrays.stream(recent)
                    .map(values -> Arrays.copyOfRange(values, from, to))
                    .toArray(double[][]::new);
            Seed stream = Parts.stream(stream("score"), from);
            double[] part = score.evaluateWithPast(time(), states.subList(from, to), own, stream);
            System.arraycopy(part, 0, scores, from, to - from);
        });
        return scores;
    }

    /** The weights gathered since the last resampling, however many selections ago that was. */
    LogWeights weigh(double[] scores) {
        double[] gains = new double[states.size()];
        parts().forEach((from, to) -> {
            for (int i = from; i < to; i++) {
                gains[i] = scores[i] - inherited[i];
            }
        });
        return new LogWeights(gains, parts()::forEach);
    }

    /** The stream for one use at the present step. */
    Seed stream(String use) {
        return seed.child(use).child(step);
    }

    /**
     * Replaces each particle by its offspring, as exact copies.
     *
     * @param logMeanWeight the logarithm of the weight that one offspring stands for
     */
    void reproduce(Parentage parentage, double[] scores, double logMeanWeight) {
        if (states instanceof Resident<S> resident && parentage.size() == states.size()) {
            resident.reproduce(parentage);
        } else {
            states = new Offspring<>(solver, parentage).copied(states);
        }
        parts().together(List.of(
                () -> inherited = parentage.passedOn(scores),
                () -> observables = parentage.passedOn(observables),
                () -> past = past.stream().map(parentage::passedOn).toList(),
                () -> founders = parentage.passedOn(founders),
                () -> lineages.ifPresent(paths -> paths.reproduce(parentage.parents())),
                () -> genealogy.ifPresent(tree -> tree.reproduce(parentage))));
        lost.ifPresent(present -> perturbed = parentage.passedOn(perturbed));
        logNormaliser += logMeanWeight;
    }

    /**
     * Has the families that {@link #reproduce} just made perturbed.
     *
     * @param everyParticle whether each family's first member is perturbed too, or carries on unchanged
     */
    List<Clones> perturb(Parentage parentage, Cloner<S> cloner, boolean everyParticle) {
        Arrays.setAll(perturbed, i -> everyParticle || !parentage.eldest(i) ? 1 : perturbed[i]);
        return new Offspring<>(solver, parentage)
                .perturb(states, observables, cloner, everyParticle, time(), stream("clone"));
    }

    /** Replaces each particle by several perturbed copies, which share its weight. */
    List<Clones> multiply(int copies, Cloner<S> cloner) {
        Parentage parentage = Parentage.even(states.size(), copies);
        reproduce(parentage, inherited, -StrictMath.log(copies));
        List<Clones> clones = perturb(parentage, cloner, true);
        observables = advanced(step, step);
        lost.ifPresent(this::drop);
        return clones;
    }

    /** A copy of the particles as they stand. */
    Pool<S> pool() {
        return new Pool<>(
                step,
                states.stream().map(solver.simulator()::copy).toList(),
                recent(),
                Arrays.stream(logWeights()).map(StrictMath::exp).toArray());
    }

    Survivors survivors() {
        return new Survivors(observables, logWeights(), founders);
    }

    private double[] advanced(int from, int to) {
        return states instanceof Resident<S> resident
                ? resident.advance(from, to, this::expendable)
                : solver.advance(states, from, to, seed, this::expendable);
    }

    private double[] logWeights() {
        double logEach = logNormaliser - StrictMath.log(initialSize);
        return Arrays.stream(inherited).map(score -> logEach - score).toArray();
    }

    private double[][] recent() {
        double[][] recent = new double[1 + past.size()][];
        Arrays.setAll(recent, lag -> lag == 0 ? observables : past.get(lag - 1));
        return recent;
    }

    private Parts parts() {
        return new Parts(states.size(), solver.workers()::forEach);
    }

    @Override
    public void close() {
        if (!(states instanceof Resident)) {
            states.forEach(solver.simulator()::release);
        }
    }

    /** Makes the states of a selection's offspring, and has them perturbed. */
    record Offspring<S>(Solver<S> solver, Parentage parentage) {
        /**
         * Each parent's own state, and then exact copies of it. Each copy takes the place of a pruned state while there are any, so that
         * states held outside the heap never outnumber the population.
         */
        List<S> copied(List<S> states) {
            Simulator<S> simulator = solver.simulator();
            int[] pruned = parentage.pruned();
            int copies = parentage.size() - (states.size() - pruned.length);
            Arrays.stream(pruned).skip(copies).forEach(i -> simulator.release(states.get(i)));
            List<S> next = new ArrayList<>(parentage.size());
            List<List<S>> parts = inFamilies((from, to) -> {
                List<S> part = new ArrayList<>(to - from);
                int spare = from == to ? 0 : parentage.copiesBefore(from);
                for (int child = from; child < to; child++) {
                    S parent = states.get(parentage.parents()[child]);
                    if (parentage.eldest(child)) {
                        part.add(parent);
                    } else if (spare < pruned.length) {
                        part.add(simulator.copyOver(parent, states.get(pruned[spare++])));
                    } else {
                        part.add(simulator.copy(parent));
                    }
                }
                return part;
            });
            parts.forEach(next::addAll);
            return next;
        }

        /** @param everyParticle whether each family's first member is perturbed too, or carries on unchanged */
        List<Clones> perturb(
                List<S> states, double[] observables, Cloner<S> cloner, boolean everyParticle, double time, Seed seed) {
            Parts.Part<List<Clones>> perturbed = (from, to) -> {
                List<Cloner.Brood<S>> broods = broods(states, observables, everyParticle, from, to);
                try {
                    return cloner.perturb(time, broods, Parts.stream(seed, from));
                } finally {
                    if (everyParticle) {
                        broods.forEach(brood -> solver.simulator().release(brood.parent()));
                    }
                }
            };
            Parts.Part<List<Clones>> families =
                    states instanceof Resident<S> resident ? resident.perturbing(everyParticle, perturbed) : perturbed;
            List<List<Clones>> parts =
                    cloner.separable() ? inFamilies(families) : List.of(families.of(0, parentage.size()));
            if (parts.size() == 1) {
                return parts.get(0);
            }
            Map<Clones.Origin, Clones> totals = new EnumMap<>(Clones.Origin.class);
            parts.forEach(part -> part.forEach(tally -> totals.merge(tally.origin(), tally, Clones::plus)));
            return List.copyOf(totals.values());
        }

        private List<Cloner.Brood<S>> broods(
                List<S> states, double[] observables, boolean everyParticle, int from, int to) {
            List<Cloner.Brood<S>> broods = new ArrayList<>();
            int spared = everyParticle ? 0 : 1;
            for (int first = from, family = from < to ? parentage.parents()[from] : 0; first < to; family++) {
                int size = parentage.offspring()[family];
                if (size > spared) {
                    S parent = everyParticle ? solver.simulator().copy(states.get(first)) : states.get(first);
                    broods.add(new Cloner.Brood<>(
                            parent, observables[first], states.subList(first + spared, first + size)));
                }
                first += size;
            }
            return broods;
        }

        /** The offspring in parts, each moved on to the end of a family, so that no two threads touch one parent. */
        private <T> List<T> inFamilies(Parts.Part<T> part) {
            return new Parts(parentage.size(), solver.workers()::forEach)
                    .map((from, to) -> part.of(parentage.familyStart(from), parentage.familyStart(to)));
        }
    }
}
