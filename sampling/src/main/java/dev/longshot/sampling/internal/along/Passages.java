package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;

/**
 * What one replicate found. Each array has a value for each of the rules' heights.
 *
 * @param carriers the effective number of first runs whose descendants carry the probability
 * @param times the probability times the mean time of the first passage, in steps
 * @param overshoots the same for the height by which that passed the level
 * @param periods the probability of a first passage in each of the rules' periods
 * @param paths some that reached every level, each as rows of the time, the observable and the first variables
 * @param ending whether it was stopped by its limit, or had clones that left the attractor
 * @param notes what its method wants to tell those that come after it
 */
public record Passages(
        double[] probabilities,
        double[] carriers,
        double[] times,
        double[] overshoots,
        double[][] periods,
        List<double[][]> paths,
        long steps,
        Passages.Ending ending,
        double[][] notes) {
    /** How a replicate ended. It is stored as the number. */
    enum Ending {
        WHOLE(0),
        STOPPED(1),
        STRAYED(2);

        private final int code;

        Ending(int code) {
            this.code = code;
        }

        static Ending of(double code) {
            return code == 0 ? WHOLE : code == 1 ? STOPPED : STRAYED;
        }
    }

    /** This layout is a file format. */
    public static final Packing<Passages> PACKING = new Packing<>(
            (packet, one) -> packet.add(one.probabilities)
                    .add(one.carriers)
                    .add(one.times)
                    .add(one.overshoots)
                    .addRows(one.periods)
                    .addAll(one.paths, Packet::addRows)
                    .add((double) one.steps)
                    .add(one.ending.code)
                    .addRows(one.notes),
            packet -> new Passages(
                    packet.next(),
                    packet.next(),
                    packet.next(),
                    packet.next(),
                    packet.nextRows(),
                    packet.nextAll(Packet::nextRows),
                    (long) packet.next()[0],
                    Ending.of(packet.next()[0]),
                    packet.nextRows()),
            Passages::steps);

    static long totalSteps(List<Passages> replicates) {
        return replicates.stream().mapToLong(Passages::steps).sum();
    }

    /** Whether it cannot be trusted. */
    boolean cut() {
        return ending != Ending.WHOLE;
    }

    /** The probability of reaching every level. */
    public double rarest() {
        return probabilities[probabilities.length - 1];
    }

    /**
     * These findings and a multiple of some others. Each keeps its path with the chance that it has of the sum.
     *
     * @param uniform a draw from 0 to 1
     */
    public Passages plus(double factor, Passages other, double uniform) {
        BinaryOperator<double[]> sum = (own, more) -> Vectors.less(own, -factor, more);
        double[] total = sum.apply(probabilities, other.probabilities);
        return new Passages(
                total,
                carriers,
                sum.apply(times, other.times),
                sum.apply(overshoots, other.overshoots),
                IntStream.range(0, periods.length)
                        .mapToObj(period -> sum.apply(periods[period], other.periods[period]))
                        .toArray(double[][]::new),
                uniform * total[total.length - 1] < rarest() ? paths : other.paths,
                steps + other.steps,
                cut() ? ending : other.ending,
                notes);
    }

    /** Adds up weighted runs. It is for one thread. */
    public static final class Tally {
        /** Founders are counted in this many groups, which is plenty to show that they are too few. */
        private static final int GROUPS = 1_024;

        private static final int MOST_POINTS = 300;

        private final PathRules rules;
        private final UniformRandomProvider random;
        private final double[] probabilities;
        private final double[][] families;
        private final double[] times;
        private final double[] overshoots;
        private final double[][] periods;
        private Run.@Nullable Trace chosen;

        Tally(PathRules rules, Seed seed) {
            this(rules, seed, GROUPS);
        }

        /** @param groups those in which founders are counted */
        public Tally(PathRules rules, Seed seed, int groups) {
            this.rules = rules;
            random = seed.child("path").random();
            int levels = rules.heights.length;
            probabilities = new double[levels];
            families = new double[levels][groups];
            times = new double[levels];
            overshoots = new double[levels];
            periods = new double[rules.event.returnTimes() ? PathRules.PERIODS + 1 : 0][levels];
        }

        /** Adds the levels that a run has reached since it was last added. */
        public void add(Run run, double weight) {
            add(run, weight, run.tallied, probabilities.length);
            run.tallied = run.reached;
        }

        /** Adds those that it has reached, from one level to before another. */
        void add(Run run, double weight, int first, int end) {
            for (Run.Arrival arrival = run.arrival;
                    arrival != null && arrival.level() >= first;
                    arrival = arrival.earlier()) {
                int level = arrival.level();
                if (level >= end) {
                    continue;
                }
                probabilities[level] += weight;
                families[level][run.founder % families[level].length] += weight;
                times[level] += weight * arrival.at();
                overshoots[level] += weight * arrival.overshoot();
                if (periods.length > 0) {
                    periods[rules.period(arrival.at())][level] += weight;
                }
                if (level == probabilities.length - 1
                        && run.trace != null
                        && random.nextDouble() * probabilities[level] <= weight) {
                    chosen = run.trace;
                }
            }
        }

        Passages finish(Propagator propagator, double[]... notes) {
            return finish(
                    propagator.report(),
                    propagator.strayed() ? Ending.STRAYED : propagator.exhausted() ? Ending.STOPPED : Ending.WHOLE,
                    notes);
        }

        public Passages finish(long steps, boolean cut) {
            return finish(steps, cut ? Ending.STOPPED : Ending.WHOLE);
        }

        private Passages finish(long steps, Ending ending, double[]... notes) {
            return new Passages(
                    probabilities,
                    Arrays.stream(families).mapToDouble(Moments::effectiveCount).toArray(),
                    times,
                    overshoots,
                    periods,
                    chosen == null ? List.of() : List.<double[][]>of(path()),
                    steps,
                    ending,
                    notes);
        }

        private double[][] path() {
            List<double[]> rows = new ArrayList<>();
            for (Run.Trace point = chosen; point != null; point = point.earlier()) {
                rows.add(DoubleStream.concat(
                                DoubleStream.of(point.at() * rules.simulator.timeStep()), Arrays.stream(point.values()))
                        .toArray());
            }
            Collections.reverse(rows);
            int count = Math.min(MOST_POINTS, rows.size());
            return IntStream.range(0, count)
                    .mapToObj(i -> rows.get((int) ((long) i * (rows.size() - 1) / Math.max(1, count - 1))))
                    .toArray(double[][]::new);
        }
    }
}
