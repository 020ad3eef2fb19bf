package dev.longshot.models.gan;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Pool;
import dev.longshot.sampling.Rehearsal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/** Extreme states that a splitter has reached, to teach a generator the tail that its snapshots lack. */
public final class TailStates {
    /** Only states beyond this share of the snapshots are collected. */
    private static final double COMMON_SHARE = 0.99;

    private static final int BINS_PER_DEVIATION = 8;
    private static final int PER_BIN = 150;

    private TailStates() {}

    private record Find(double[] state, double priority) {}

    /**
     * The snapshots, with tail states added to those for training.
     *
     * <p>A score favours states for more than their observable. Within each narrow range of it, states are therefore drawn
     * by the probability that they stand for, which restores the law of the state given the observable.
     *
     * @param side the tail to collect
     * @param fromStep the first solver step at which the system is stationary
     * @param replicates the splitter's runs to collect from
     * @return the same held-out states; and for training, up to 150 more for each eighth of a deviation beyond the
     *     most extreme 1% of the observable
     */
    public static Snapshots added(
            Snapshots snapshots,
            ArraySimulator simulator,
            Rehearsal<double[]> rehearsal,
            Event.Side side,
            int fromStep,
            int replicates,
            Seed seed) {
        double[] known = MathArrays.scale(side.sign(), simulator.observeAll(List.of(snapshots.training())));
        double edge = StatUtils.percentile(known, 100 * COMMON_SHARE);
        double width = Math.sqrt(StatUtils.variance(known)) / BINS_PER_DEVIATION;
        UniformRandomProvider random = seed.child("draw").random();
        Map<Integer, List<Find>> bins = new TreeMap<>();
        BiConsumer<List<Pool<double[]>>, Integer> reader = (pools, count) -> {
            for (Pool<double[]> pool : pools) {
                for (int i = 0; pool.step() >= fromStep && i < pool.states().size(); i++) {
                    double beyond = side.sign() * pool.recent()[0][i] - edge;
                    if (beyond > 0) {
                        // The lowest of these exponential times are a weighted sample without replacement.
                        double priority = -StrictMath.log1p(-random.nextDouble()) / (count * pool.weights()[i]);
                        List<Find> finds = bins.computeIfAbsent((int) (beyond / width), bin -> new ArrayList<>());
                        finds.add(new Find(pool.states().get(i), priority));
                    }
                }
            }
            bins.replaceAll((bin, finds) -> finds.stream()
                    .sorted(Comparator.comparingDouble(Find::priority))
                    .limit(PER_BIN)
                    .collect(Collectors.toCollection(ArrayList::new)));
        };
        rehearsal.survey(replicates, seed, reader, packet -> write(bins, packet.addRandom(random)), packet -> {
            packet.nextRandom(random);
            read(bins, packet);
        });
        List<double[]> training = new ArrayList<>(List.of(snapshots.training()));
        bins.values().forEach(finds -> finds.forEach(find -> training.add(find.state())));
        return new Snapshots(training.toArray(double[][]::new), snapshots.heldOut());
    }

    private static void write(Map<Integer, List<Find>> bins, Packet packet) {
        packet.addAll(
                List.copyOf(bins.entrySet()),
                (into, bin) -> into.add(bin.getKey())
                        .addAll(
                                bin.getValue(),
                                (each, find) -> each.add(find.state()).add(find.priority())));
    }

    private static void read(Map<Integer, List<Find>> bins, Packet packet) {
        packet.nextAll(from ->
                        Map.entry((int) from.next()[0], from.nextAll(each -> new Find(each.next(), each.next()[0]))))
                .forEach(bin -> bins.put(bin.getKey(), bin.getValue()));
    }
}
