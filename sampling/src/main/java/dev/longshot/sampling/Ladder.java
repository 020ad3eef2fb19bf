package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Splitters with different weights, glued into one tail: each threshold is answered by the rung that suits it (Wouters
 * and Bouchet, 2016). The rungs are chosen on trial replicates that are never reported, so the choice adds no bias.
 *
 * @param chosen each threshold's rung
 * @param trialSteps what the choice cost
 */
record Ladder<S>(List<Splitter<S>> rungs, List<Integer> chosen, long trialSteps) {
    /**
     * Chooses the rung whose estimate the most ancestors carry. That count is the inverse of the relative variance, and is
     * far steadier than a variance from a few replicates.
     */
    static <S> Ladder<S> climb(List<Splitter<S>> rungs, int trials, Event event, Seed seed, Workers workers) {
        int levels = event.thresholds().size();
        if (rungs.size() == 1) {
            return new Ladder<>(rungs, Collections.nCopies(levels, 0), 0);
        }
        List<Replicate> all = workers.results(new Tasks<>(
                seed,
                rungs.size() * trials,
                0,
                Packings.REPLICATE,
                i -> rungs.get(i / trials)
                        .replicate(event, false, seed.child(i / trials).child(i % trials))));
        List<List<Replicate>> runs = IntStream.range(0, rungs.size())
                .mapToObj(rung -> all.subList(rung * trials, (rung + 1) * trials))
                .toList();
        Function<Integer, Comparator<Integer>> merit =
                level -> Comparator.<Integer>comparingDouble(rung -> ErrorBars.ancestors(runs.get(rung), level))
                        // Where none has reached a level, the one that has reached the most levels comes closest.
                        .thenComparingLong(rung -> IntStream.range(0, levels)
                                .filter(other -> ErrorBars.ancestors(runs.get(rung), other) > 0)
                                .count())
                        .thenComparingInt(rung -> rung);
        return new Ladder<>(
                rungs,
                IntStream.range(0, levels)
                        .mapToObj(level -> IntStream.range(0, rungs.size())
                                .boxed()
                                .max(merit.apply(level))
                                .orElseThrow())
                        .toList(),
                all.stream().mapToLong(Replicate::steps).sum());
    }

    /** One run of every rung that was chosen. The selections and the tree are those of the highest. */
    Replicate replicate(Event event, boolean traced, Seed seed) {
        if (rungs.size() == 1) {
            return rungs.get(0).replicate(event, traced, seed);
        }
        List<Integer> used = chosen.stream().distinct().sorted().toList();
        List<Replicate> runs = used.stream()
                .map(rung -> rungs.get(rung).replicate(event, traced, seed.child(rung)))
                .toList();
        IntFunction<Replicate> answering = level -> runs.get(used.indexOf(chosen.get(level)));
        Replicate highest = runs.get(runs.size() - 1);
        return new Replicate(
                IntStream.range(0, chosen.size())
                        .mapToDouble(level -> answering.apply(level).probabilities()[level])
                        .toArray(),
                IntStream.range(0, chosen.size())
                        .mapToDouble(level -> answering.apply(level).ancestors()[level])
                        .toArray(),
                runs.stream().mapToLong(Replicate::steps).sum(),
                highest.selections(),
                highest.ancestry()
                        .map(tree -> new Ancestry(
                                tree.times(),
                                tree.ancestors(),
                                tree.paths(),
                                IntStream.range(0, chosen.size())
                                        .mapToObj(level -> answering
                                                .apply(level)
                                                .ancestry()
                                                .orElseThrow()
                                                .meanPaths()[level])
                                        .toArray(double[][]::new))));
    }
}
