package dev.longshot.sampling.internal.rates;

import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The outcomes whose chances can be tilted one by one. A kind of jump is one channel; or, if its size is random, one for each stratum of
 * that size's normal score, so that a huge jump is just a rare channel. The strata of each random initial value follow those of the jumps.
 */
public final class Channels {
    /** The edges of the strata of a normal score. They are closer far out, where the density falls faster. */
    private static final double[] EDGES = DoubleStream.of(
                    1, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8, Double.POSITIVE_INFINITY)
            .flatMap(edge -> edge == 1 ? DoubleStream.of(-1, 0, 1) : DoubleStream.of(-edge, edge))
            .sorted()
            .toArray();

    static final int STRATA = EDGES.length - 1;

    final JumpProcess process;

    /** The first channel of each kind of jump, and then the number of the jumps' channels. */
    final int[] firsts;

    /** The variables whose initial values are random. */
    final int[] uncertain;

    /** Each channel's share of its kind of jump, or of its initial value. */
    final double[] shares;

    public Channels(JumpProcess process) {
        this.process = process;
        firsts = new int[process.kinds().size() + 1];
        for (int k = 0; k < process.kinds().size(); k++) {
            firsts[k + 1] = firsts[k] + (process.kinds().get(k).size().isPresent() ? STRATA : 1);
        }
        uncertain = IntStream.range(0, process.dimension())
                .filter(j -> process.starts().get(j).at(EDGES[1])
                        != process.starts().get(j).at(EDGES[STRATA - 1]))
                .toArray();
        double[] strata = Vectors.tabulate(
                STRATA, stratum -> NormalTail.probability(inner(stratum)) - NormalTail.probability(outer(stratum)));
        shares = Stream.concat(
                        process.kinds().stream().map(jump -> jump.size().isPresent() ? strata : new double[] {1}),
                        Collections.nCopies(uncertain.length, strata).stream())
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    /** The number of the jumps' channels. */
    int jumps() {
        return firsts[firsts.length - 1];
    }

    /** A normal score, given its stratum. */
    static double score(int stratum, UniformRandomProvider random) {
        double beyond = NormalTail.probability(outer(stratum));
        double depth = NormalTail.depth(
                beyond + (1 - random.nextDouble()) * (NormalTail.probability(inner(stratum)) - beyond));
        return EDGES[stratum] < 0 ? -depth : depth;
    }

    /** A score near the likeliest of a stratum. */
    static double within(int stratum) {
        return Math.copySign(inner(stratum) + 0.25, EDGES[stratum] + 0.5);
    }

    private static double inner(int stratum) {
        return Math.min(Math.abs(EDGES[stratum]), Math.abs(EDGES[stratum + 1]));
    }

    private static double outer(int stratum) {
        return Math.max(Math.abs(EDGES[stratum]), Math.abs(EDGES[stratum + 1]));
    }
}
