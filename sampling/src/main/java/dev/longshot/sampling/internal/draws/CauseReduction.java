package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Reduces a run that reaches the event to a {@link Cause}. It finds the fewest of its draws that must stay, by bisection on their order of
 * size as in QuickXplain (Junker, 2004), and then the least that each must be. It asks only whether a run reaches the event, so it needs no
 * gradient. It counts its runs, and is for one thread.
 */
final class CauseReduction {
    /** A route that needs more draws than this is no single cause. */
    private static final int MOST_MEMBERS = 8;

    /** How closely a bound is found, in deviations. */
    private static final double TOLERANCE = 0.06;

    /** A draw that need be no larger than this is left out of its cause. */
    private static final double COMMON = 0.25;

    private final PerformanceFunction system;
    private final double level;
    private final Usual usual;
    private final int allowance;
    private final Workers workers;
    private int runs;

    /** The height of the last run that fell short. */
    private double shortfall;

    /** A run that is far from the event. A cause's other draws are its own. */
    record Usual(double[] draws, double height) {}

    CauseReduction(PerformanceFunction system, double level, Usual usual, int allowance, Workers workers) {
        this.system = system;
        this.level = level;
        this.usual = usual;
        this.allowance = allowance;
        this.workers = workers;
    }

    int runs() {
        return Math.min(runs, allowance);
    }

    /**
     * The cause, or {@link Cause#NONE} if it needs too many draws or runs.
     *
     * @param likely for each draw, a size that its bound may well have; 0 for none
     */
    Cause of(double[] hit, IntToDoubleFunction likely) {
        int[] order = IntStream.range(0, hit.length)
                .filter(i -> hit[i] != usual.draws[i])
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -Math.abs(hit[i])))
                .mapToInt(i -> i)
                .toArray();
        double[] run = usual.draws.clone();
        SortedSet<Integer> members = new TreeSet<>();
        int enough = order.length;
        do {
            if (members.size() == MOST_MEMBERS || enough == 0) {
                return Cause.NONE;
            }
            enough = fewest(run, hit, order, enough) - 1;
            members.add(order[enough]);
            run[order[enough]] = hit[order[enough]];
        } while (enough > 0 && !reaches(run));

        double gap = 0;
        double[] bounds = new double[hit.length];
        for (int draw : members) {
            bounds[draw] = bound(run, draw, likely.applyAsDouble(draw));
            double left = (level - shortfall) / (level - usual.height);
            gap = left > gap ? Math.min(1, left) : gap;
        }
        int[] draws = members.stream()
                .filter(draw -> Math.abs(bounds[draw]) > COMMON)
                .mapToInt(draw -> draw)
                .toArray();
        return runs > allowance
                ? Cause.NONE
                : new Cause(draws, Vectors.tabulate(draws.length, k -> bounds[draws[k]]), gap);
    }

    /** How many of the largest draws of a hit a run needs, given that it needs some and that this many are enough. */
    private int fewest(double[] run, double[] hit, int[] order, int enough) {
        int low = 0;
        int high = enough;
        while (high - low > 1) {
            int middle = Math.min(2 * low + 2, (low + high) / 2);
            double[] trial = run.clone();
            Arrays.stream(order, 0, middle).forEach(i -> trial[i] = hit[i]);
            if (reaches(trial)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }

    /** Shrinks one of a run's draws as far as the event allows, and gives a value that falls just short. */
    private double bound(double[] run, int draw, double likely) {
        double sign = Math.signum(run[draw]);
        double inner = 0;
        double outer = Math.abs(run[draw]);
        shortfall = level;
        for (int tries = 0; outer - inner > TOLERANCE; tries++) {
            double guess = likely + (1 - tries) * 0.9 * TOLERANCE;
            double size = tries < 2 && likely > 0 && guess > inner && guess < outer ? guess : (inner + outer) / 2;
            run[draw] = sign * size;
            if (reaches(run)) {
                outer = size;
            } else {
                inner = size;
            }
        }
        run[draw] = sign * outer;
        return sign * inner;
    }

    /** Once the allowance is spent, no run is made and none does. */
    private boolean reaches(double[] run) {
        double height = runs++ < allowance ? system.ofUnlikely(List.of(run.clone()), workers)[0] : Double.NaN;
        shortfall = height >= level ? shortfall : height;
        return height >= level;
    }
}
