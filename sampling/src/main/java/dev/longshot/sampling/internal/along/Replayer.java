package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.internal.Draws;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;

/**
 * Takes runs through an event's rules as functions of their standard normal draws.
 *
 * @param unlikely whether those are far from their own law, so that a run which blows up only ends
 */
record Replayer(PathRules rules, Draws draws, boolean unlikely) {
    /** The values that are held at once, of draws or of whole paths. */
    private static final double MOST_VALUES = 1 << 22;

    /** A run that has ended, and the draws behind it. */
    record Replayed(double[] draws, Run run) {}

    /** Within a propagator's cap. A run for which that leaves no room has reached nothing. */
    List<Replayed> within(Propagator propagator, List<double[]> all, boolean traced) {
        double most = draws.costOfFollowing(rules.simulator.steps());
        List<Replayed> replayed = new ArrayList<>();
        while (replayed.size() < all.size() && propagator.affords(most)) {
            int end = (int) Math.min(all.size(), replayed.size() + Math.max(1, propagator.room() / most));
            replayed.addAll(of(all.subList(replayed.size(), end), traced, propagator::spend));
        }
        all.stream().skip(replayed.size()).forEach(own -> replayed.add(new Replayed(own, new Run(new double[0], 0))));
        return replayed;
    }

    /** @param spend is told the steps */
    List<Replayed> of(List<double[]> all, boolean traced, DoubleConsumer spend) {
        ArraySimulator simulator = rules.simulator;
        int batch = (int)
                Math.max(16, Math.min(simulator.batch(), MOST_VALUES / simulator.steps() / simulator.dimension()));
        List<Replayed> replayed = new ArrayList<>();
        for (int first = 0; first < all.size(); first += batch) {
            List<double[]> some = all.subList(first, Math.min(all.size(), first + batch));
            Draws.Cursor cursor = draws.follow(some, simulator.steps());
            Run[] runs = new Run[some.size()];
            int[] going = IntStream.range(0, runs.length).toArray();
            for (int step = 0; going.length > 0; step++) {
                List<double[]> states = cursor.at(step, going);
                double[] observables = cursor.observables().orElseGet(() -> simulator.observeAll(states));
                int left = 0;
                for (int k = 0; k < going.length; k++) {
                    int i = going[k];
                    if (unlikely && !Double.isFinite(observables[k])) {
                        runs[i] = step == 0 ? new Run(states.get(k), 0) : runs[i];
                        runs[i].fate = Run.Fate.BLEW_UP;
                    } else if (step == 0) {
                        runs[i] = rules.begin(states.get(k), observables[k], 0, traced);
                    } else {
                        runs[i].state = states.get(k);
                        rules.see(runs[i], step, observables[k]);
                    }
                    if (runs[i].going()) {
                        going[left++] = i;
                    }
                }
                going = Arrays.copyOf(going, left);
            }
            spend.accept((double) cursor.steps());
            IntStream.range(0, runs.length).forEach(i -> replayed.add(new Replayed(some.get(i), runs[i])));
        }
        return replayed;
    }
}
