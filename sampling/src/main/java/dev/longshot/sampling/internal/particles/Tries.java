package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The kicks of a population at one selection, each with an equal share of its particle's weight. A particle's first try is its own state.
 * Kicked states are kept while they fit in a few hundred MB; otherwise those that are chosen are made again from their seeds.
 *
 * @param count the tries of each particle
 * @param cloners for the families with even and with odd numbers
 * @param kept the kicked states of each batch that was forecast
 */
record Tries(
        List<Particle> particles,
        int count,
        List<Optional<Cloner<double[]>>> cloners,
        Outlook outlook,
        Seed seed,
        Workers workers,
        Map<Integer, List<double[]>> kept) {
    /** About this many states are kicked and forecast together, or as many as have the second number of values. */
    private static final int BATCH = 256;

    private static final int MOST_VALUES = 1 << 22;

    private static final int MOST_KEPT = 1 << 25;

    Tries(
            List<Particle> particles,
            int count,
            List<Optional<Cloner<double[]>>> cloners,
            Outlook outlook,
            Seed seed,
            Workers workers) {
        this(particles, count, cloners, outlook, seed, workers, new ConcurrentHashMap<>());
    }

    /** Each particle's tries in turn, with their forecasts. They share its run, whose weight is now that of one try. */
    List<Particle> forecast() {
        PathRules rules = outlook.rules();
        int point = outlook.grid().point(particles.get(0).run.at);
        int wanted = rules.mean() || rules.from < rules.end || rules.window > 0
                ? outlook.leads()
                : LaggedRegression.EMULATED_LAG + 1;
        particles.forEach(particle -> particle.run.logWeight -= StrictMath.log(count));
        return workers
                .map(batches(), batch -> {
                    List<double[]> states = kicked(batch);
                    if (count > 1
                            && (batch + 1.0)
                                            * each()
                                            * count
                                            * outlook.emulator().dimension()
                                    <= MOST_KEPT) {
                        kept.put(batch, states.stream().map(double[]::clone).toList());
                    }
                    double[][] heights = outlook.of(
                            states, point, wanted, seed.child("forecast").child(batch));
                    return IntStream.range(0, heights.length)
                            .mapToObj(i -> parents(batch).get(i / count).foreseeing(heights[i]))
                            .toList();
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** The emulator's steps for those forecasts. */
    long steps() {
        return (long) particles.size()
                * count
                * outlook.stride()
                * outlook.leadsFrom(outlook.grid().point(particles.get(0).run.at));
    }

    /** The tries with these indices, in increasing order, as particles of their own. */
    List<Particle> chosen(int[] indices) {
        Map<Integer, List<Integer>> byBatch =
                Arrays.stream(indices).boxed().collect(Collectors.groupingBy(index -> index / count / each()));
        return workers
                .map(batches(), batch -> {
                    List<Integer> own = byBatch.getOrDefault(batch, List.of());
                    List<double[]> states = own.isEmpty()
                            ? List.of()
                            : Objects.requireNonNullElseGet(kept.get(batch), () -> kicked(batch));
                    return own.stream()
                            .map(index -> particles
                                    .get(index / count)
                                    .movedTo(states.get(index % (count * each())), index % count > 0))
                            .toList();
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private List<double[]> kicked(int batch) {
        List<Particle> parents = parents(batch);
        List<double[]> states = parents.stream()
                .flatMap(parent -> Stream.generate(parent.run.state::clone).limit(count))
                .toList();
        double time = parents.get(0).run.at * outlook.rules().simulator.timeStep();
        for (int half = 0; half < cloners.size() && count > 1; half++) {
            List<Cloner.Brood<double[]>> broods = new ArrayList<>();
            for (int i = 0; i < parents.size(); i++) {
                Run run = parents.get(i).run;
                if (run.founder % 2 == half) {
                    broods.add(new Cloner.Brood<>(
                            run.state, run.unaveraged(), states.subList(i * count + 1, (i + 1) * count)));
                }
            }
            if (!broods.isEmpty()) {
                cloners.get(half)
                        .orElseThrow()
                        .perturb(time, broods, seed.child(batch).child(half));
            }
        }
        return states;
    }

    private List<Particle> parents(int batch) {
        return particles.subList(batch * each(), Math.min(particles.size(), (batch + 1) * each()));
    }

    private int each() {
        return Math.max(1, Math.min(BATCH, MOST_VALUES / outlook.emulator().dimension()) / count);
    }

    private int batches() {
        return (particles.size() - 1) / each() + 1;
    }
}
