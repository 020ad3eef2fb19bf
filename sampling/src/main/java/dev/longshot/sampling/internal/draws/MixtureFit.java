package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** Fits a {@link Mixture} to an event: first about the instantons of its routes, and then by the cross-entropy method (Rubinstein, 1997). */
public final class MixtureFit {
    private static final int REFITS = 2;

    /** The share of the tuning that each takes. */
    private static final double SHARE_PER_REFIT = 0.12;

    private MixtureFit() {}

    /** Finds the routes and fits a mixture to them, within this many runs. */
    public static Stage.Done<Mixture> of(
            PerformanceFunction system, Event event, int allowance, Seed seed, Workers workers) {
        int each = (int) (SHARE_PER_REFIT * allowance);
        Routes routes = new Routes(system, seed, workers);
        List<double[]> slopes = routes.slopesIfCentred(event, allowance - REFITS * each);
        Mixture mixture = slopes.isEmpty()
                ? Mixture.about(routes.find(event, allowance - REFITS * each), system.dimension())
                : Mixture.narrowed(slopes);
        long runs = routes.runs();
        for (int round = 0; round < REFITS && mixture.routes() > 0 && each > 0; round++) {
            Seed stream = seed.child("refit").child(round);
            mixture = refit(system, mixture, system.levels(event), each, stream, workers);
            runs += each;
        }
        return new Stage.Done<>(mixture, runs * system.steps());
    }

    /** Every threshold that the sample reaches counts the same. */
    private static Mixture refit(
            PerformanceFunction system, Mixture mixture, double[] levels, int count, Seed seed, Workers workers) {
        IntFunction<ProposalSample> batch = part -> ProposalSample.batch(system, mixture, part, count, seed, workers);
        ProposalSample sample = ProposalSample.joined(workers.results(
                new Tasks<>(seed, ProposalSample.batches(system, count), 0, ProposalSample.PACKING, batch)));
        double[] heights = sample.heights();
        List<double[]> coordinates = List.of(sample.statistics());
        double[] logs = Vectors.of(coordinates, mixture::logWeight);
        double[] weights = new double[count];
        for (double level : levels) {
            double[] beyond = Vectors.tabulate(count, i -> heights[i] >= level ? logs[i] : Double.NEGATIVE_INFINITY);
            Vectors.add(weights, 1, new LogWeights(beyond).relative());
        }
        double total = Arrays.stream(weights).sum();
        return total > 0 ? mixture.refitted(coordinates, Vectors.scaled(weights, 1 / total)) : mixture;
    }
}
