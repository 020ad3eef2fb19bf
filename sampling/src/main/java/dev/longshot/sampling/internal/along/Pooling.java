package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Replicate;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.internal.choice.Advice;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The replicates' findings at one level.
 *
 * @param rank the level's place among the rules' heights
 * @param particles those of each replicate, on average
 */
record Pooling(List<Passages> replicates, int rank, double threshold, double particles, PathSummary.Errors errors) {
    boolean independent() {
        return errors == PathSummary.Errors.BINOMIAL;
    }

    double[] each(Function<Passages, double[]> field) {
        return replicates.stream().mapToDouble(one -> field.apply(one)[rank]).toArray();
    }

    /** Each replicate's probability of a first passage in some periods, both ends included. */
    double[] within(int first, int last) {
        return Vectors.of(
                replicates,
                one -> IntStream.rangeClosed(first, last)
                        .mapToDouble(period -> one.periods()[period][rank])
                        .sum());
    }

    double mean(Function<Passages, double[]> field) {
        return Moments.mean(each(field));
    }

    /** The level's probability. */
    Estimate estimate() {
        Estimate found = of(each(Passages::probabilities), 1);
        return replicates.stream().anyMatch(Passages::cut)
                ? found.doubted(
                        DoubtCode.CUT_SHORT,
                        "some replicates were given up after far more steps than was expected, or their clones left the attractor; raise the budget, shorten the horizon, or give smaller clones")
                : found;
    }

    /**
     * A probability that each replicate has a value of, which is the level's or a part of it.
     *
     * @param eligible the share of plain runs that could count towards it
     */
    Estimate of(double[] values, double eligible) {
        if (errors == PathSummary.Errors.FAMILIES) {
            return FamilyErrors.of(threshold, values);
        }
        if (independent()) {
            long runs = Math.max(1, Math.round(eligible * particles * values.length));
            return Estimate.ofHits(threshold, Math.min(runs, Math.round(Moments.mean(values) * (double) runs)), runs);
        }
        double[] carriers = each(Passages::carriers);
        Estimate found = Tail.of(
                        Event.above(threshold),
                        IntStream.range(0, values.length)
                                .mapToObj(i -> new Replicate(
                                        new double[] {values[i]},
                                        new double[] {Math.max(1, carriers[i])},
                                        0,
                                        List.of(),
                                        Optional.empty()))
                                .toList(),
                        (int) particles)
                .estimates()
                .get(0);
        return Advice.withNextStep(found, "raise the budget");
    }
}
