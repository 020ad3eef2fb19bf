package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Parts;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.population.Branching;
import dev.longshot.sampling.internal.population.Genealogy;
import dev.longshot.sampling.internal.population.Parentage;
import dev.longshot.sampling.internal.population.Straying;
import dev.longshot.sampling.internal.population.Strays;
import dev.longshot.sampling.internal.population.Survivors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * One replicate of genealogical particle analysis: algorithms 1 and 2 of Wouters and Bouchet (2016).
 *
 * @param schedule the steps at which to select, all before the horizon
 */
record Splitter<S>(
        Solver<S> solver,
        int particles,
        int[] schedule,
        Branching branching,
        Score<? super S> score,
        Splitter.Rules rules,
        Cloner<S> cloner) {
    /** How many times its initial size a non-interacting population may become. */
    private static final int MAX_GROWTH = 100;

    /** What a replicate leaves. */
    record Run(Survivors survivors, long steps, List<Selection> selections, Strays losses) {}

    Splitter<S> with(Score<? super S> otherScore) {
        return new Splitter<>(solver, particles, schedule, branching, otherScore, rules, cloner);
    }

    Splitter.Finished replicate(Event event, boolean traced, Seed seed) {
        return replicate(event, traced, Optional.empty(), seed);
    }

    Splitter.Finished replicate(Event event, boolean traced, Optional<Splitter.Recorded> recorded, Seed seed) {
        Optional<Genealogy> genealogy = traced ? Optional.of(new Genealogy()) : Optional.empty();
        double asked = Moments.max(Vectors.of(event.thresholds(), Math::abs));
        Run run = run(genealogy, population -> {}, solver.checkpoints(seed), asked, recorded, seed);
        double[] probabilities = new double[event.thresholds().size()];
        double[] ancestors = new double[probabilities.length];
        new Parts(run.survivors().observables().length, solver.workers()::forEach)
                .together(IntStream.range(0, probabilities.length)
                        .<Runnable>mapToObj(level -> () -> {
                            LogWeights hits = run.survivors()
                                    .beyond(
                                            event.side().sign(),
                                            event.thresholds().get(level));
                            probabilities[level] = StrictMath.exp(hits.logSum());
                            ancestors[level] = run.survivors().effectiveFounders(hits);
                        })
                        .toList());
        Optional<Ancestry> ancestry =
                genealogy.map(tree -> Ancestry.of(tree, run.survivors(), event, solver.workers()));
        return new Splitter.Finished(
                new Replicate(probabilities, ancestors, run.steps(), run.selections(), ancestry), run.losses());
    }

    Run run(Optional<Genealogy> genealogy, Seed seed) {
        return run(genealogy, population -> {}, solver.checkpoints(seed), seed);
    }

    /** The same, showing the population to a watcher before each selection, and going on from a checkpoint if there is one. */
    Run run(Optional<Genealogy> genealogy, Consumer<Population<S>> watcher, Checkpoints checkpoints, Seed seed) {
        return run(genealogy, watcher, checkpoints, 0, Optional.empty(), seed);
    }

    /** @param asked the largest size of a threshold */
    @SuppressWarnings("unchecked") // A cloner's strays are its own states.
    private Run run(
            Optional<Genealogy> genealogy,
            Consumer<Population<S>> watcher,
            Checkpoints checkpoints,
            double asked,
            Optional<Splitter.Recorded> recorded,
            Seed seed) {
        Optional<Checkpoints.Saved> saved = checkpoints.latest();
        List<Selection> selections =
                saved.map(from -> from.values().nextAll(Selection::read)).orElseGet(ArrayList::new);
        try (Population<S> population = saved.map(from -> new Population<>(solver, from, genealogy, seed))
                .orElseGet(() -> new Population<>(solver, particles, genealogy, seed))) {
            if (cloner instanceof Straying<?> straying) {
                population.dropStrays((Straying<S>) straying, asked, saved.isPresent());
            }
            recorded.ifPresent(own -> population.follow(
                    own.recorder.at(own.recorder.keeping().among(schedule)), saved.map(Checkpoints.Saved::values)));
            if (saved.isEmpty()) {
                population.advanceTo(0);
            }
            for (int k = selections.size(); k < schedule.length; k++) {
                population.advanceTo(schedule[k]);
                List<Clones> tried = branching.tries() > 1 ? population.multiply(branching.tries(), cloner) : List.of();
                watcher.accept(population);
                selections.add(select(population, branching.size(particles, k + 1, schedule.length), tried));
                checkpoints.offer(() -> population.save(new Packet().addAll(selections, Selection::write)));
            }
            population.advanceTo(solver.simulator().steps());
            recorded.ifPresent(own -> population.keepPaths(own.heights));
            checkpoints.finish();
            return new Run(population.survivors(), population.stepsTaken(), selections, population.losses());
        }
    }

    /** The steps of one replicate whose particles interact. */
    double cost() {
        double timeStep = solver.simulator().timeStep();
        double steps = 0;
        for (int k = 0; k <= schedule.length; k++) {
            int to = k < schedule.length ? schedule[k] : solver.simulator().steps();
            steps += branching.size(particles, k, schedule.length)
                    * (to
                            - (k == 0 ? 0 : schedule[k - 1])
                            + (k < schedule.length ? branching.tries() * score.cost(to * timeStep) : 0));
        }
        return steps;
    }

    private Selection select(Population<S> population, int size, List<Clones> tried) {
        double[] scores = population.score(score);
        LogWeights weights = population.weigh(scores);
        double effectiveShare = weights.equal() ? 1 : weights.effectiveSampleSize() / scores.length;
        boolean resampling =
                !weights.equal() && (rules.resampleBelow() == 1 || effectiveShare <= rules.resampleBelow());
        UniformRandomProvider random = population.stream("resample").random();
        Parentage parentage;
        if (!rules.interacting()) {
            parentage = Parentage.of(branch(weights, random, population.time()));
            population.reproduce(parentage, scores, 0);
        } else if (resampling || (size != scores.length && scores.length > 0)) {
            parentage = Parentage.of(offspring(rules.resampler(), weights.relative(), size, random));
            population.reproduce(parentage, scores, weights.logSum() - StrictMath.log(size));
        } else {
            parentage = Parentage.even(scores.length, 1);
        }
        List<Clones> clones =
                branching.tries() > 1 ? tried : population.perturb(parentage, cloner, rules.everyParticle());
        return new Selection(population.time(), parentage.prunedShare(), effectiveShare, clones);
    }

    /** Each particle's own weight, rounded at random, with no regard to the others. */
    private int[] branch(LogWeights weights, UniformRandomProvider random, double time) {
        double expected = StrictMath.exp(weights.logSum());
        if (expected > (double) MAX_GROWTH * particles) {
            throw new IllegalStateException(String.format(
                    Locale.ROOT,
                    "the non-interacting population would grow from %d to %.3g particles at time %.6g; use gentler weights, or let the particles interact",
                    particles,
                    expected,
                    time));
        }
        double[] relative = weights.relative();
        return Arrays.stream(relative)
                .mapToInt(weight -> (int) (weight * expected / relative.length + random.nextDouble()))
                .toArray();
    }

    /** Offspring that add up to any size, from a resampler, which makes as many as there are weights. */
    static int[] offspring(Resampler resampler, double[] relative, int size, UniformRandomProvider random) {
        int count = relative.length;
        if (size == count) {
            return resampler.offspring(relative, random);
        }
        if (size > count) {
            double[] padded = Arrays.copyOf(relative, size);
            Arrays.setAll(padded, i -> padded[i] * ((double) size / count));
            return Arrays.copyOf(resampler.offspring(padded, random), count);
        }
        int[] offspring = resampler.offspring(relative, random);
        long reached = random.nextInt(count);
        for (int i = 0; i < count; i++) {
            long before = reached / count;
            reached += (long) offspring[i] * size;
            offspring[i] = (int) (reached / count - before);
        }
        return offspring;
    }

    /**
     * How a splitter turns weights into offspring.
     *
     * @param resampleBelow resample only when the effective sample size is at most this share of the particles
     * @param everyParticle whether all offspring are perturbed, or only those after each parent's first
     * @param interacting whether weights are normalised to keep the population constant
     */
    record Rules(Resampler resampler, double resampleBelow, boolean everyParticle, boolean interacting) {
        static final Rules DEFAULT = new Rules(Resampler.systematic(), 1, false, true);

        Rules {
            if (!(resampleBelow >= 0 && resampleBelow <= 1)) {
                throw new IllegalArgumentException(
                        "the share below which to resample must be from 0 to 1, not " + resampleBelow);
            }
        }
    }

    /** Who takes a run's paths, and of which heights. */
    record Recorded(PathRecorder recorder, DoublePredicate heights) {}

    /** A replicate, and the clones that it lost. */
    record Finished(Replicate replicate, Strays losses) {}
}
