package dev.longshot.sampling.internal.rates;

import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.internal.math.Vectors;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The likeliest states of a jump process, and the jumps between them: a finite state projection (Munsky and Khammash, 2006). They are found
 * by Dijkstra's method, in the order of the likeliest path to each, so a jump is followed however rare it is.
 *
 * @param next by state and kind of jump, the index of the state that follows; −1 for one that is left out, or if the jump cannot happen
 * @param first the probability that a run starts in each of the first states
 */
record StateGraph(double[][] states, int[][] next, double[] first) {
    private static final int MOST_STARTS = 256;

    /** An initial value with more values than this is taken to be continuous. */
    private static final int MOST_VALUES = 20;

    /** No state is kept whose path is this much less likely than the first to the event, in the logarithm. */
    private static final double BEYOND = 30;

    private record Path(double[] state, double cost, int order) {}

    /** Nothing unless the process moves by jumps of fixed sizes alone, from a few starts. */
    static Optional<StateGraph> of(Channels channels, Projection.Target target, int most) {
        JumpProcess process = channels.process;
        Map<DoubleBuffer, Double> starts = starts(channels);
        if (process.drifts() || channels.jumps() > process.kinds().size() || starts.isEmpty() || starts.size() > most) {
            return Optional.empty();
        }
        Map<DoubleBuffer, Integer> indices = new LinkedHashMap<>();
        starts.keySet().forEach(start -> indices.put(start, indices.size()));
        Queue<Path> open =
                new PriorityQueue<>(Comparator.comparingDouble(Path::cost).thenComparingInt(Path::order));
        starts.forEach((start, chance) -> open.add(new Path(start.array(), -StrictMath.log(chance), open.size())));
        Set<DoubleBuffer> closed = new HashSet<>();
        double limit = Double.POSITIVE_INFINITY;
        for (int order = open.size(); !open.isEmpty() && indices.size() < most && open.element().cost < limit; ) {
            Path path = open.remove();
            if (!closed.add(key(path.state))) {
                continue;
            }
            indices.putIfAbsent(key(path.state), indices.size());
            limit = target.height(path.state) >= target.top() ? Math.min(limit, path.cost + BEYOND) : limit;
            double[] rates = target.from() == 0 && target.ends(path.state, target.top())
                    ? new double[0]
                    : process.largestRates(path.state);
            double total = Arrays.stream(rates).sum() + 1 / (process.steps() * process.timeStep());
            for (int k = 0; k < rates.length; k++) {
                if (rates[k] > 0) {
                    open.add(new Path(
                            process.after(path.state, k), path.cost - StrictMath.log(rates[k] / total), order++));
                }
            }
        }
        double[][] states = indices.keySet().stream().map(DoubleBuffer::array).toArray(double[][]::new);
        int[][] next = Arrays.stream(states)
                .map(state -> IntStream.range(0, process.kinds().size())
                        .map(k -> indices.getOrDefault(key(process.after(state, k)), -1))
                        .toArray())
                .toArray(int[][]::new);
        return Optional.of(new StateGraph(states, next, Vectors.of(starts.values(), chance -> chance)));
    }

    /** What stands for a state in a map. */
    static DoubleBuffer key(double[] state) {
        return DoubleBuffer.wrap(Vectors.map(state, value -> value + 0.0));
    }

    /** With rough probabilities; none if they are too many. */
    private static Map<DoubleBuffer, Double> starts(Channels channels) {
        Map<DoubleBuffer, Double> starts = Map.of(key(channels.process.medianStart()), 1.0);
        for (int variable : channels.uncertain) {
            Map<DoubleBuffer, Double> more = new LinkedHashMap<>();
            starts.forEach((start, chance) -> IntStream.range(0, Channels.STRATA)
                    .forEach(stratum -> {
                        double[] state = start.array().clone();
                        state[variable] =
                                channels.process.starts().get(variable).at(Channels.within(stratum));
                        more.merge(key(state), chance * channels.shares[channels.jumps() + stratum], Double::sum);
                    }));
            if (more.size() > Math.min(MOST_STARTS, MOST_VALUES * starts.size())) {
                return Map.of();
            }
            starts = more;
        }
        return starts;
    }
}
