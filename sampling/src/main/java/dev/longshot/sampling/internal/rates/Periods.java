package dev.longshot.sampling.internal.rates;

import dev.longshot.dynamics.formula.Formula;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The stretches of time over which a tilt is constant, in steps. They end wherever a rate that uses the time has doubled or halved. Interval
 * arithmetic finds those times, so no pulse is too brief to be seen. A tilt that missed one would give rare, huge weights, and so a low
 * estimate with a narrow interval.
 */
final class Periods {
    private static final int EQUAL = 16;

    /** The last period is halved this often, since a tilt changes fastest just before the horizon, or before the end of a pulse. */
    private static final int HALVINGS = 6;

    /** In a pulse a rate is over this multiple of its mean. */
    private static final double PULSE = 3;

    private static final int MOST_CHANGES = 1_000;

    /** A change is placed to within the horizon over this power of 2. */
    private static final int BISECTIONS = 32;

    /** A rate may vary freely below the first share of its mean, and below the second of its peak. */
    private static final double OF_MEAN = 0.1;

    private static final double OF_PEAK = 1e-4;
    private static final int READINGS = 200;

    /** Rates are tried in the states after up to this many jumps of one kind, and each is followed in the first few where it changes. */
    private static final int DEPTH = 256;

    private static final int STATES = 2;

    private final double[] ends;
    private final boolean resolved;

    /** One kind's rate in a state that stands still. */
    private record Rate(JumpProcess process, Formula formula, double[] state) {
        double at(double step) {
            return JumpProcess.sane(formula.value(arguments(step)));
        }

        double least(double from, double to) {
            return JumpProcess.sane(formula.lowerBound(arguments(from), arguments(to)));
        }

        double most(double from, double to) {
            return Math.max(0, formula.upperBound(arguments(from), arguments(to)));
        }

        double negligible(double end) {
            double mean = Moments.mean(Vectors.tabulate(READINGS, k -> at(end * (k + 0.5) / READINGS)));
            return Math.max(OF_MEAN * mean, OF_PEAK * JumpProcess.sane(most(0, end)));
        }

        private double[] arguments(double step) {
            return process.arguments(state, step * process.timeStep());
        }
    }

    /** @param late whether the path counts only from a later time */
    Periods(JumpProcess process, double end, boolean late) {
        double[] even = cuts(0, end, EQUAL, late ? HALVINGS : 0).toArray();
        double horizon = Math.min(end, process.steps());
        List<Rate> rates = process.timed() ? changing(process, horizon) : List.of();
        Optional<double[]> changes = changes(rates, horizon);
        resolved = changes.isPresent();
        ends = changes.map(found -> divided(union(even, found), rates, horizon)).orElseGet(() -> union(even));
    }

    /** False if the rates change too often to be followed. */
    boolean resolved() {
        return resolved;
    }

    int count() {
        return ends.length;
    }

    /** The index of a time's period. */
    int of(double at) {
        int found = Arrays.binarySearch(ends, at);
        return Math.min(ends.length - 1, found >= 0 ? found + 1 : -found - 1);
    }

    double start(int period) {
        return period == 0 ? 0 : ends[period - 1];
    }

    double end(int period) {
        return ends[period];
    }

    private static List<Rate> changing(JumpProcess process, double end) {
        List<double[]> states = new ArrayList<>(List.of(process.medianStart()));
        double[][] pushed = process.kinds().stream().map(any -> states.get(0)).toArray(double[][]::new);
        for (int jumps = 1; jumps <= DEPTH; jumps++) {
            for (int kind = 0; kind < pushed.length; kind++) {
                pushed[kind] = process.after(pushed[kind], kind);
            }
            if (Integer.bitCount(jumps) == 1) {
                states.addAll(Arrays.asList(pushed));
            }
        }
        return process.kinds().stream()
                .flatMap(jump -> states.stream()
                        .map(state -> new Rate(process, jump.rate(), state))
                        .filter(rate -> rate.most(0, end) > rate.least(0, end) && Double.isFinite(rate.most(0, 0)))
                        .limit(STATES))
                .toList();
    }

    /** The ends of the longest stretches in which no rate doubles. A sudden change gets a tiny stretch of its own. */
    private static Optional<double[]> changes(List<Rate> rates, double end) {
        double[] negligible = Vectors.of(rates, rate -> rate.negligible(end));
        DoubleStream.Builder found = DoubleStream.builder();
        double from = 0;
        for (int count = 0; count < MOST_CHANGES; count++) {
            if (even(rates, negligible, from, end)) {
                return Optional.of(found.build().toArray());
            }
            double reached = from;
            double beyond = end;
            while (beyond - reached > Math.scalb(end, -BISECTIONS)) {
                double middle = (reached + beyond) / 2;
                boolean even = even(rates, negligible, from, middle);
                reached = even ? middle : reached;
                beyond = even ? beyond : middle;
            }
            from = reached > from ? reached : beyond;
            found.add(from);
        }
        return Optional.empty();
    }

    private static boolean even(List<Rate> rates, double[] negligible, double from, double to) {
        return IntStream.range(0, negligible.length)
                .allMatch(k -> rates.get(k).most(from, to) <= 2 * rates.get(k).least(from, to) + negligible[k]);
    }

    /** Divides a pulse by its share of the jumps, and at most as finely as the whole horizon, since the event may be made within it. */
    private static double[] divided(double[] ends, List<Rate> rates, double horizon) {
        double[] starts = Vectors.tabulate(ends.length, k -> k == 0 ? 0 : ends[k - 1]);
        double[] shares = new double[ends.length];
        for (Rate rate : rates) {
            double[] jumps = Vectors.tabulate(
                    ends.length,
                    k -> ends[k] > horizon ? 0 : (ends[k] - starts[k]) * rate.at((starts[k] + ends[k]) / 2));
            double all = Math.max(Double.MIN_NORMAL, Arrays.stream(jumps).sum());
            Arrays.setAll(shares, k -> Math.max(shares[k], jumps[k] / all));
        }
        return IntStream.range(0, ends.length)
                .boxed()
                .flatMapToDouble(k -> {
                    boolean pulse = shares[k] > PULSE * (ends[k] - starts[k]) / horizon;
                    int parts = pulse ? (int) Math.min(EQUAL, EQUAL * EQUAL * shares[k]) : 1;
                    return parts < 2 ? DoubleStream.of(ends[k]) : cuts(starts[k], ends[k], parts, HALVINGS);
                })
                .sorted()
                .distinct()
                .toArray();
    }

    /** The ends of equal parts, of which the last is halved again and again. */
    private static DoubleStream cuts(double from, double to, int parts, int halvings) {
        return DoubleStream.concat(
                IntStream.range(0, parts).mapToDouble(k -> to - (to - from) * k / parts),
                IntStream.rangeClosed(1, halvings).mapToDouble(k -> to - (to - from) / (parts << k)));
    }

    private static double[] union(double[]... times) {
        return Arrays.stream(times)
                .flatMapToDouble(Arrays::stream)
                .sorted()
                .distinct()
                .toArray();
    }
}
