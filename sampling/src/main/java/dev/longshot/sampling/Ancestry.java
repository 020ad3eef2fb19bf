package dev.longshot.sampling;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.population.Genealogy;
import dev.longshot.sampling.internal.population.Survivors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Where a replicate's final particles came from.
 *
 * @param times the start, each selection, and the horizon
 * @param ancestors how many particles at each time have descendants at the horizon
 * @param paths the observable along the ancestors of up to 60 evenly spread final particles
 * @param meanPaths for each threshold, the mean of the observable given the event; zeros if it was not reached
 */
public record Ancestry(double[] times, int[] ancestors, double[][] paths, double[][] meanPaths) {
    private static final int SHOWN = 60;

    static Ancestry of(Genealogy tree, Survivors survivors, Event event, Workers workers) {
        tree.sweep();
        int size = survivors.observables().length;
        int shown = Math.min(SHOWN, size);
        double[][] paths = new double[shown][];
        Arrays.setAll(paths, i -> tree.path((int) ((long) i * size / shown)));
        List<double[]> means = workers.map(event.thresholds().size(), level -> {
            double threshold = event.thresholds().get(level);
            return tree.meanPath(
                    survivors.beyond(event.side().sign(), threshold).relative());
        });
        return new Ancestry(tree.times(), tree.sizes(), paths, means.toArray(double[][]::new));
    }

    /** The first replicate's tree, with the mean paths of all those that have one, each weighted by its estimate. */
    public static Optional<Ancestry> pooled(List<Replicate> replicates) {
        List<Replicate> traced = replicates.stream()
                .filter(replicate -> replicate.ancestry().isPresent())
                .toList();
        return traced.stream().findFirst().flatMap(Replicate::ancestry).map(first -> {
            double[][] means = new double[first.meanPaths.length][first.times.length];
            for (int level = 0; level < means.length; level++) {
                int column = level;
                double total = Moments.sum(traced, replicate -> replicate.probabilities()[column]);
                for (Replicate replicate : traced) {
                    double share = total > 0 ? replicate.probabilities()[level] / total : 0;
                    double[] path = replicate.ancestry().orElseThrow().meanPaths[level];
                    for (int t = 0; t < path.length; t++) {
                        means[level][t] += share * path[t];
                    }
                }
            }
            return first.withMeanPaths(means);
        });
    }

    Ancestry withMeanPaths(double[][] means) {
        return new Ancestry(times, ancestors, paths, means);
    }

    /** This layout is a file format. */
    static void write(Packet packet, Ancestry tree) {
        packet.add(tree.times).addIndices(tree.ancestors).addRows(tree.paths).addRows(tree.meanPaths);
    }

    static Ancestry read(Packet packet) {
        return new Ancestry(packet.next(), packet.nextIndices(), packet.nextRows(), packet.nextRows());
    }
}
