package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * One replicate of genealogical particle analysis: algorithms 1 and 2 of Wouters and Bouchet (2016).
 *
 * @param schedule the steps at which to select, all before the horizon
 */
record Splitter<S>(
        Solver<S> solver, int particles, int[] schedule, Score<? super S> score, Rules rules, Cloner<S> cloner) {
    /** How many times its initial size a non-interacting population may become. */
    private static final int MAX_GROWTH = 100;

    /** What a replicate leaves. */
    record Run(Survivors survivors, long steps, List<Selection> selections) {}

    /** Spreads selections evenly. There is none at the horizon, where it could only add noise. */
    static int[] evenSchedule(int steps, int selections) {
        if (selections >= steps) {
            throw new IllegalArgumentException(selections + " selections do not fit between " + steps + " steps");
        }
        return IntStream.rangeClosed(1, selections)
                .map(k -> (int) Math.round((double) k * steps / (selections + 1)))
                .toArray();
    }

    Splitter<S> with(Score<? super S> otherScore) {
        return new Splitter<>(solver, particles, schedule, otherScore, rules, cloner);
    }

    Replicate replicate(Event event, boolean traced, Seed seed) {
        Optional<Genealogy> genealogy = traced ? Optional.of(new Genealogy()) : Optional.empty();
        Run run = run(genealogy, seed);
        double[] probabilities = new double[event.thresholds().size()];
        double[] ancestors = new double[probabilities.length];
        for (int level = 0; level < probabilities.length; level++) {
            LogWeights hits =
                    run.survivors().beyond(event.side(), event.thresholds().get(level));
            probabilities[level] = StrictMath.exp(hits.logSum());
            ancestors[level] = run.survivors().effectiveFounders(hits);
        }
        return new Replicate(
                probabilities,
                ancestors,
                run.steps(),
                run.selections(),
                genealogy.map(tree -> Ancestry.of(tree, run.survivors(), event)));
    }

    Run run(Optional<Genealogy> genealogy, Seed seed) {
        try (Population<S> population = new Population<>(solver, particles, genealogy, seed)) {
            List<Selection> selections = new ArrayList<>();
            population.advanceTo(0);
            for (int step : schedule) {
                population.advanceTo(step);
                selections.add(select(population));
            }
            population.advanceTo(solver.simulator().steps());
            return new Run(population.survivors(), population.stepsTaken(), selections);
        }
    }

    private Selection select(Population<S> population) {
        double[] scores = population.score(score);
        LogWeights weights = population.weigh(scores);
        double effectiveShare = weights.equal() ? 1 : weights.effectiveSampleSize() / scores.length;
        boolean resampling =
                !weights.equal() && (rules.resampleBelow() == 1 || effectiveShare <= rules.resampleBelow());
        int[] offspring = new int[scores.length];
        Arrays.fill(offspring, 1);
        UniformRandomProvider random = population.stream("resample").random();
        if (!rules.interacting()) {
            offspring = branch(weights, random, population.time());
            population.reproduce(offspring, scores, 0);
        } else if (resampling) {
            offspring = rules.resampler().offspring(weights.relative(), random);
            population.reproduce(offspring, scores, weights.logSum() - StrictMath.log(scores.length));
        }
        List<Clones> clones = population.perturb(offspring, cloner, rules.everyParticle());
        double pruned =
                (double) Arrays.stream(offspring).filter(count -> count == 0).count() / Math.max(1, offspring.length);
        return new Selection(population.time(), pruned, effectiveShare, clones);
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
}
