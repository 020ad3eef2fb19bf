package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a few whole runs show of a deterministic system. Every measure is in units of each variable's own spread.
 *
 * @param steps those at which the states were taken
 * @param states by time, then by run
 * @param driving for each variable, whether it changes along a run and acts on the dynamics; constants and accumulators do not
 * @param accumulates whether the observable reads an accumulator, and so depends on the whole path
 * @param foldings by how many factors of e neighbouring runs part over the whole horizon, beyond the ensemble's own spreading
 * @param exponent the same for each unit of time, over the second half
 */
public record Ensemble(
        int[] steps, double[][][] states, boolean[] driving, boolean accumulates, double foldings, double exponent) {
    /** From here on the runs have forgotten enough of their start for clones to part. */
    private static final double CHAOTIC = 4;

    private static final int TIMES = 16;
    private static final int PAIRS = 16;
    /** A large state is looked at less often, so that about this many values are kept. */
    private static final int MOST_VALUES = 1 << 22;
    /** Small enough to stay linear for 15 foldings, and large enough for a solver in single precision. */
    private static final double SEPARATION = 1e-6;
    /** In a larger state, every variable that changes is taken to drive the others. */
    private static final int MOST_PROBED = 64;

    private static final int PROBE_STEPS = 4;

    static int members(int pilotRuns, int dimension) {
        return Math.max(PAIRS + 1, Math.min(Math.min(128, pilotRuns / 8), (1 << 16) / dimension));
    }

    /** In trajectories. */
    static double cost(ArraySimulator simulator, int members) {
        return members + PAIRS + probeCost(simulator);
    }

    /** That of finding the variables that drive. */
    public static double probeCost(ArraySimulator simulator) {
        return simulator.dimension() > MOST_PROBED
                ? 0
                : (simulator.dimension() + 1.0) * probeSteps(simulator) / simulator.steps();
    }

    /** Some states that stand for every time. */
    public static Ensemble of(double[][] states, boolean[] driving) {
        return new Ensemble(new int[] {0, 1}, new double[][][] {states}, driving, false, 0, 0);
    }

    /** The same for runs that have come to a step, of whose variables it finds those that drive. */
    public static Ensemble probed(
            ArraySimulator simulator, double[][] starts, double[][] states, int step, Seed seed, Workers workers) {
        boolean[] changing = changing(new double[][][] {starts, states});
        boolean[] driving = driving(
                new Stepper(simulator, workers),
                changing,
                Math.min(step, simulator.steps() - probeSteps(simulator)),
                states,
                seed);
        return new Ensemble(
                new int[] {0, 1},
                new double[][][] {states},
                driving,
                accumulates(simulator, changing, driving, states),
                0,
                0);
    }

    static Ensemble of(ArraySimulator simulator, int members, Seed seed, Workers workers) {
        int times = Math.max(
                1, Math.min(Math.min(TIMES, simulator.steps()), MOST_VALUES / members / simulator.dimension()));
        int[] steps = IntStream.rangeClosed(0, times)
                .map(t -> (int) ((long) t * simulator.steps() / times))
                .toArray();
        double[][][] runs = Trajectories.sample(simulator, members, steps, seed, workers);
        double[][][] states = IntStream.range(0, steps.length)
                .mapToObj(t -> Arrays.stream(runs).map(run -> run[t]).toArray(double[][]::new))
                .toArray(double[][][]::new);
        Stepper stepper = new Stepper(simulator, workers);
        double[] foldings = foldings(stepper, steps, states, seed);
        int half = times / 2;
        boolean[] changing = changing(states);
        boolean[] driving = driving(stepper, changing, steps[half], states[half], seed);
        return new Ensemble(
                steps,
                states,
                driving,
                accumulates(simulator, changing, driving, states[times]),
                Arrays.stream(foldings).sum(),
                Arrays.stream(foldings, half, times).sum()
                        / ((simulator.steps() - steps[half]) * simulator.timeStep()));
    }

    /** Whether a small move of the draws gives another run altogether. */
    public boolean chaotic() {
        return foldings >= CHAOTIC && exponent > 0;
    }

    /** Whether small clones can part, and be forgotten before they reach the observable. */
    public boolean forgetsClones() {
        return chaotic() && !accumulates;
    }

    /** The states at the time that is nearest to a step. */
    public double[][] near(int step) {
        return states[(int) Math.round((double) step * (states.length - 1) / steps[steps.length - 1])];
    }

    /** Each run has a shadow, which is set close to it at each time along the line on which it had left (Benettin et al., 1980). */
    private static double[] foldings(Stepper stepper, int[] steps, double[][][] states, Seed seed) {
        double[] foldings = new double[steps.length - 1];
        double[][] apart = IntStream.range(0, PAIRS)
                .mapToObj(i -> Vectors.less(states[0][i + 1], 1, states[0][i]))
                .toArray(double[][]::new);
        for (int t = 0; t < foldings.length; t++) {
            double[] before = spreads(states[t]);
            double[] after = spreads(states[t + 1]);
            List<double[]> shadows = new ArrayList<>();
            for (int i = 0; i < PAIRS; i++) {
                double length = length(apart[i], before);
                shadows.add(
                        length > 0 ? Vectors.less(states[t][i], -SEPARATION / length, apart[i]) : states[t][i].clone());
            }
            stepper.advance(shadows, steps[t], steps[t + 1], seed);
            for (int i = 0; i < PAIRS; i++) {
                apart[i] = Vectors.less(shadows.get(i), 1, states[t + 1][i]);
                double growth = length(apart[i], after) / SEPARATION;
                foldings[t] += growth > 0 && Double.isFinite(growth) ? StrictMath.log(growth) / PAIRS : 0;
            }
        }
        return foldings;
    }

    /** A variable drives if a nudge to it shows in another one a few steps later, or if it is the only one that changes. */
    private static boolean[] driving(Stepper stepper, boolean[] changes, int step, double[][] middle, Seed seed) {
        int dimension = changes.length;
        int[] changing = IntStream.range(0, dimension).filter(j -> changes[j]).toArray();
        boolean[] driving = changes.clone();
        if (dimension <= MOST_PROBED) {
            List<double[]> nudged =
                    Stream.generate(middle[0]::clone).limit(dimension + 1L).toList();
            IntStream.range(0, dimension).forEach(j -> nudged.get(j)[j] += 1e-3 * (middle[1][j] - middle[0][j]));
            stepper.advance(nudged, step, step + probeSteps(stepper.simulator()), seed);
            Arrays.stream(changing)
                    .forEach(j -> driving[j] = changing.length == 1
                            || Arrays.stream(changing)
                                    .anyMatch(other ->
                                            other != j && nudged.get(j)[other] != nudged.get(dimension)[other]));
        }
        return driving;
    }

    private static boolean[] changing(double[][][] states) {
        boolean[] changing = new boolean[states[0][0].length];
        for (double[][] now : states) {
            for (int run = 0; run < now.length; run++) {
                for (int j = 0; j < changing.length; j++) {
                    changing[j] |= now[run][j] != states[0][run][j];
                }
            }
        }
        return changing;
    }

    /** Whether the observable changes when a run gets another's accumulators. */
    private static boolean accumulates(
            ArraySimulator simulator, boolean[] changing, boolean[] driving, double[][] last) {
        double[] mixed = last[0].clone();
        Arrays.setAll(mixed, j -> last[changing[j] && !driving[j] ? 1 : 0][j]);
        double[] observed = simulator.observeAll(List.of(last[0].clone(), mixed));
        return observed[0] != observed[1];
    }

    private static int probeSteps(ArraySimulator simulator) {
        return Math.min(PROBE_STEPS, (simulator.steps() + 1) / 2);
    }

    private static double[] spreads(double[][] states) {
        return Vectors.tabulate(
                states[0].length,
                j -> Arrays.stream(states).allMatch(state -> state[j] == states[0][j])
                        ? 0
                        : Math.sqrt(Moments.variance(Arrays.stream(states)
                                .mapToDouble(state -> state[j])
                                .toArray())));
    }

    private static double length(double[] difference, double[] spreads) {
        return Math.sqrt(IntStream.range(0, spreads.length)
                .filter(j -> spreads[j] > 0)
                .mapToDouble(j -> difference[j] / spreads[j] * (difference[j] / spreads[j]))
                .sum());
    }

    /** The same with other states, for a store that keeps them apart. */
    public Ensemble withStates(double[][][] others) {
        return new Ensemble(steps, others, driving, accumulates, foldings, exponent);
    }
}
