package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One replicate of interacting genealogical particle analysis: algorithm 2 of Wouters and Bouchet (2016).
 *
 * @param schedule the steps at which to select, all before the horizon
 */
record Splitter<S>(
        Solver<S> solver,
        int particles,
        int[] schedule,
        Score<? super S> score,
        Resampler resampler,
        Cloner<S> cloner) {
    /** Spreads selections evenly. There is none at the horizon, where it could only add noise. */
    static int[] evenSchedule(int steps, int selections) {
        if (selections >= steps) {
            throw new IllegalArgumentException(selections + " selections do not fit between " + steps + " steps");
        }
        return IntStream.rangeClosed(1, selections)
                .map(k -> (int) Math.round((double) k * steps / (selections + 1)))
                .toArray();
    }

    Replicate run(Event event, Seed seed) {
        try (Population<S> population = new Population<>(solver, particles, seed)) {
            List<Selection> selections = new ArrayList<>();
            for (int step : schedule) {
                population.advanceTo(step);
                selections.add(select(population));
            }
            population.advanceTo(solver.simulator().steps());
            double[] probabilities = event.thresholds().stream()
                    .mapToDouble(threshold -> population.probability(event.side(), threshold))
                    .toArray();
            return new Replicate(probabilities, population.stepsTaken(), selections);
        }
    }

    private Selection select(Population<S> population) {
        double[] scores = population.score(score);
        LogWeights weights = population.weigh(scores);
        if (weights.equal()) {
            return new Selection(population.time(), 0, 1, List.of());
        }
        int[] offspring = resampler.offspring(
                weights.relative(), population.stream("resample").random());
        List<Cloner.Brood<S>> broods =
                population.reproduce(offspring, scores, weights.logSum() - StrictMath.log(scores.length));
        List<Clones> clones = cloner.perturb(population.time(), broods, population.stream("clone"));
        double pruned =
                (double) Arrays.stream(offspring).filter(count -> count == 0).count() / offspring.length;
        return new Selection(population.time(), pruned, weights.effectiveSampleSize() / scores.length, clones);
    }
}
