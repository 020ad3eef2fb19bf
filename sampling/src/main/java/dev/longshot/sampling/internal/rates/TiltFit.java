package dev.longshot.sampling.internal.rates;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One step of the cross-entropy method for rates (de Boer, Kroese and Rubinstein, 2004): the tilt under which a weighted sample of runs is
 * likeliest. That is a Poisson regression, which is fitted for each kind of jump by boosting with single splits. A split is taken only if it
 * is too good to be chance, since every needless one adds noise to the weights.
 */
public final class TiltFit {
    /** What a split must take off the deviance. */
    private static final double SIGNIFICANT = 16;

    /** The same for one factor that holds everywhere. */
    private static final double SIGNIFICANT_EVERYWHERE = 4;

    private static final int MOST_SPLITS = 40;

    /** The counts that are added where a rate is lowered. One that is too low is never corrected, as its runs are then not seen. */
    private static final double CAUTION = 3;

    private final List<Exposures.Row> rows;
    private final int first;
    private final int end;
    private RateTilt.@Nullable Split best;
    private double mostGained;

    private TiltFit(List<Exposures.Row> rows, int first, int end) {
        this.rows = rows.stream()
                .filter(row -> Arrays.stream(row.expected(), first, end).anyMatch(value -> value > 0))
                .toList();
        this.first = first;
        this.end = end;
    }

    public static List<RateTilt.Split> of(Channels channels, Exposures sample) {
        Exposures copy = new Exposures(channels);
        copy.add(sample, 1);
        List<Exposures.Row> rows = List.copyOf(copy.rows());
        int[] edges = IntStream.concat(
                        Arrays.stream(channels.firsts),
                        IntStream.rangeClosed(1, channels.uncertain.length)
                                .map(i -> channels.jumps() + i * Channels.STRATA))
                .toArray();
        return IntStream.range(1, edges.length)
                .boxed()
                .flatMap(k -> new TiltFit(rows, edges[k - 1], edges[k]).splits().stream())
                .toList();
    }

    private List<RateTilt.Split> splits() {
        List<RateTilt.Split> splits = new ArrayList<>();
        while (!rows.isEmpty() && splits.size() < MOST_SPLITS) {
            best = null;
            mostGained = 0;
            IntStream.range(0, rows.get(0).bins().length).forEach(this::search);
            RateTilt.Split split = best;
            if (split == null) {
                break;
            }
            splits.add(split);
            for (Exposures.Row row : rows) {
                for (int c = split.first(); c < split.end(); c++) {
                    row.expected()[c] *= split.factor(row.bins());
                    row.variances()[c] *= split.factor(row.bins());
                }
            }
        }
        return splits;
    }

    /** Tries every cut of a covariate, for all the channels and for each tail of their strata. */
    private void search(int covariate) {
        Count[][] table = new Count[end - first][Covariates.BINS];
        Arrays.stream(table).forEach(bins -> Arrays.setAll(bins, bin -> new Count()));
        for (Exposures.Row row : rows) {
            for (int c = first; c < end; c++) {
                table[c - first][row.bins()[covariate]].add(row.counts()[c], row.expected()[c], row.variances()[c]);
            }
        }
        for (boolean upper : new boolean[] {false, true}) {
            Count[] tail = Stream.generate(Count::new).limit(Covariates.BINS).toArray(Count[]::new);
            for (int size = 1; size <= table.length; size++) {
                for (int bin = 0; bin < tail.length; bin++) {
                    tail[bin].add(table[upper ? table.length - size : size - 1][bin]);
                }
                search(covariate, upper ? end - size : first, upper ? end : first + size, tail);
            }
        }
    }

    private void search(int covariate, int from, int to, Count[] bins) {
        Count[] above = Stream.generate(Count::new).limit(bins.length + 1).toArray(Count[]::new);
        for (int cut = bins.length - 1; cut >= 0; cut--) {
            above[cut].add(above[cut + 1]);
            above[cut].add(bins[cut]);
        }
        Count below = new Count();
        for (int cut = 0; cut < bins.length; cut++) {
            boolean everywhere = cut == 0 && to - from == end - first;
            double gained = cut > 0 && bins[cut - 1].expected == 0
                    ? 0
                    : below.deviance()
                            + above[cut].deviance()
                            - (everywhere ? SIGNIFICANT_EVERYWHERE : cut == 0 ? SIGNIFICANT / 2 : SIGNIFICANT);
            if (gained > mostGained) {
                mostGained = gained;
                best = new RateTilt.Split(from, to, covariate, cut, below.factor(), above[cut].factor());
            }
            below.add(bins[cut]);
        }
    }

    /** Weighted sums over some channels and bins. */
    private static final class Count {
        private double seen;
        private double expected;
        private double variance;

        void add(Count other) {
            add(other.seen, other.expected, other.variance);
        }

        void add(double count, double mean, double spread) {
            seen += count;
            expected += mean;
            variance += spread;
        }

        /** What its factor takes off the deviance. */
        double deviance() {
            double factor = factor();
            return factor == 1
                    ? 0
                    : 2 * (seen * StrictMath.log(factor) - (factor - 1) * expected) * expected / variance;
        }

        double factor() {
            double caution = seen < expected ? CAUTION * variance / expected : 0;
            return variance > 0 ? (seen + caution) / (expected + caution) : 1;
        }
    }
}
