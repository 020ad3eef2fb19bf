package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Replicate;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One replicate of a method on draws.
 *
 * @param carriers for each level, the effective number of independent runs that carry its estimate
 * @param sums for each level, what an observer added up, such as the probability that lies where another method does not look
 * @param blown the probability of the runs that blew up
 * @param wreck the draws of one of those; empty if there is none
 */
record Tally(double[] probabilities, double[] carriers, double[] sums, double blown, double[] wreck, long steps) {
    /** This layout is a file format. */
    static final Packing<Tally> PACKING = new Packing<>(
            (packet, one) -> packet.add(one.probabilities)
                    .add(one.carriers)
                    .add(one.sums)
                    .add(one.blown)
                    .add(one.wreck)
                    .add((double) one.steps),
            packet -> new Tally(packet.next(), packet.next(), packet.next(), packet.next()[0], packet.next(), (long)
                    packet.next()[0]),
            Tally::steps);

    /**
     * The estimates of some replicates, with the doubts that they give by themselves.
     *
     * @param fewest the independent runs that must carry an estimate
     */
    static Tail pooled(PerformanceFunction system, Event levels, List<Tally> tallies, int particles, int fewest) {
        List<Replicate> replicates = tallies.stream()
                .map(one -> new Replicate(one.probabilities, one.carriers, one.steps, List.of(), Optional.empty()))
                .toList();
        Tail plain = Tail.of(levels, replicates, particles);
        double blown = tallies.stream().mapToDouble(Tally::blown).average().orElse(0);
        Supplier<String> cause = () -> tallies.stream()
                .filter(one -> one.wreck.length > 0)
                .findFirst()
                .flatMap(one -> system.draws().fault(one.wreck))
                .map(fault -> " (" + fault + ")")
                .orElse("");
        List<Estimate> estimates = new ArrayList<>();
        for (int level = 0; level < levels.thresholds().size(); level++) {
            Estimate found = plain.estimates().get(level);
            Estimate bare = found.withDoubts(List.of());
            if (found.probability() == 0) {
                estimates.add(
                        blown > 0
                                ? ImportanceSampling.withOnlyBlowUps(bare, blown, cause.get(), system.draws())
                                : bare.doubted(DoubtCode.NOT_REACHED, "not reached by any run; raise the budget"));
                continue;
            }
            double carriers = carriers(tallies, level);
            if (carriers < fewest || !found.reliable()) {
                bare = bare.doubted(
                        DoubtCode.FEW_ANCESTORS,
                        String.format(
                                Locale.ROOT,
                                "only about %.0f independent runs carry the estimate, and a few large ones may be yet to come; raise the budget",
                                carriers));
            }
            estimates.add(ImportanceSampling.allowForBlowUps(bare, blown, cause, system.draws()));
        }
        return new Tail(estimates, plain.replicates(), 0, List.of());
    }

    private static double carriers(List<Tally> tallies, int level) {
        double total = Moments.sum(tallies, one -> one.probabilities[level]);
        List<Tally> reached =
                tallies.stream().filter(one -> one.probabilities[level] > 0).toList();
        double squares = Moments.sum(reached, one -> {
            double share = one.probabilities[level] / total;
            return share * share / one.carriers[level];
        });
        return 1 / squares;
    }
}
