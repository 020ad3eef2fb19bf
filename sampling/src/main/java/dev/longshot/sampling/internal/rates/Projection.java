package dev.longshot.sampling.internal.rates;

import dev.longshot.sampling.internal.math.Vectors;
import java.nio.DoubleBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The chance h of the event from each state of a {@link StateGraph}, by Kolmogorov's backward equation. Rates that are multiplied by
 * h(next)/h(present) would give an estimate without variance if h were exact (Doob's transform). It is stored by its components' names.
 *
 * @param values by state, and then for the middle of each period; the thresholds' chances are added up, each over its probability
 * @param complete whether runs leave those states far more rarely than they reach the event, which proves that no route is missed
 */
public record Projection(double[][] states, int[][] next, double[][] values, boolean complete) {
    private static final int MOST_STATES = 20_000;
    private static final int MOST_VALUES = 500_000;
    private static final int MOST_THRESHOLDS = 6;

    /** The states are of use if runs leave them more rarely than this, and complete below the second share of the event's probability. */
    private static final double LEAKY = 0.01;

    private static final double NEGLIGIBLE = 0.1;

    /** An event, as it applies to a state. Times are in steps. */
    public interface Target {
        /** In increasing order. */
        double[] heights();

        double height(double[] state);

        /** Whether a run ends there as a miss. */
        boolean falls(double[] state);

        /** The time from which the path counts. */
        double from();

        default double top() {
            return heights()[heights().length - 1];
        }

        default boolean ends(double[] state, double height) {
            return height(state) >= height || falls(state);
        }
    }

    /** Nothing where the states are too many, or do not hold the event. No more than {@code allowance} states are looked at. */
    public static Optional<Projection> of(Channels channels, Covariates covariates, Target target, int allowance) {
        Periods periods = covariates.periods;
        int most = Math.min(
                Math.min(MOST_STATES, allowance),
                MOST_VALUES / (channels.process.dimension() + channels.jumps() + periods.count()));
        return StateGraph.of(channels, target, most).flatMap(graph -> {
            BackwardEquation equation = new BackwardEquation(channels.process, graph, target, periods);
            int count = Math.min(MOST_THRESHOLDS, target.heights().length);
            if (!equation.affordable(count + 1)) {
                return Optional.empty();
            }
            double leak = equation.solve(target.top(), true, count + 1).atStart();
            double[][] values = new double[graph.states().length][periods.count()];
            double rarest = 0;
            for (int k = 0; k < count && leak < LEAKY; k++) {
                BackwardEquation.Solution found = equation.solve(
                        target.heights()[
                                target.heights().length
                                        - 1
                                        - k * (target.heights().length - 1) / Math.max(1, count - 1)],
                        false,
                        count + 1);
                rarest = k == 0 ? found.atStart() : rarest;
                for (int i = 0; i < values.length && found.atStart() > Double.MIN_NORMAL; i++) {
                    Vectors.add(values[i], 1 / found.atStart(), found.values()[i]);
                }
            }
            return rarest > Double.MIN_NORMAL
                    ? Optional.of(new Projection(graph.states(), graph.next(), values, leak < NEGLIGIBLE * rarest))
                    : Optional.empty();
        });
    }

    /** Each state's index. */
    Map<DoubleBuffer, Integer> indices() {
        return IntStream.range(0, states.length)
                .boxed()
                .collect(Collectors.toMap(i -> StateGraph.key(states[i]), i -> i));
    }

    /** Multiplies the rates of a state's jumps. One that leaves the graph keeps its own, and none falls to 0. */
    void apply(int state, int period, double[] rates) {
        for (int k = 0; k < rates.length && values[state][period] > 0; k++) {
            rates[k] *= next[state][k] < 0 ? 1 : Math.max(1e-6, values[next[state][k]][period] / values[state][period]);
        }
    }
}
