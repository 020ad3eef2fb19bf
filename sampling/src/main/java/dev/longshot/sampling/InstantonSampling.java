package dev.longshot.sampling;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Counts;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.math.WeightSums;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Importance sampling around an instanton (Ebener et al., 2018). The noise is drawn as W = h + g, and a run has the exact
 * Girsanov weight exp(S − h·W), whether or not h has converged. Where the system has images, or there are several
 * controls, the weight is that of their equal mixture, and every image of a run counts.
 *
 * @param particles the runs in each replicate, from 1
 * @param replicates how many, from 1; they only divide the runs, as the error comes from the runs themselves
 */
public record InstantonSampling(AdditiveNoise system, int particles, int replicates, Workers workers) {
    /** Runs per task. Each holds its whole noise, so they are few. */
    private static final int BATCH = 8;

    private static final int BATCHES_PER_TASK = 16;

    /** Each thread does this many tasks between the points at which a replicate can be saved. */
    private static final int TASKS_PER_ROUND = 16;

    public InstantonSampling {
        Counts.atLeast(1, "particles", particles);
        Counts.atLeast(1, "replicates", replicates);
    }

    /** Windows that share the runs around one instanton. */
    public record Aim(Instanton instanton, List<Window> windows, Seed seed) {}

    /** The sums of one task: one for each window, and last the weights of the runs that blew up. */
    private record Tally(List<WeightSums> sums, long blowUps) {
        static Tally empty(int windows) {
            return new Tally(
                    Stream.generate(WeightSums::new).limit(windows + 1L).toList(), 0);
        }

        /** This layout is a file format. */
        static Packing<Tally> packing(long steps) {
            return new Packing<>(
                    (packet, tally) -> packet.addAll(tally.sums, (into, one) -> into.add(one.powers()))
                            .add((double) tally.blowUps),
                    packet -> new Tally(packet.nextAll(from -> new WeightSums(from.next())), (long) packet.next()[0]),
                    tally -> steps);
        }

        Tally plus(Tally other) {
            IntStream.range(0, sums.size()).forEach(i -> sums.get(i).add(other.sums.get(i)));
            return new Tally(sums, blowUps + other.blowUps);
        }
    }

    /**
     * The probability of each threshold, around its own instanton.
     *
     * @return one for each threshold; runs that blow up are counted, and add a doubt if they could matter
     */
    public List<Estimate> estimate(Event event, Seed seed) {
        List<Instanton> instantons = new Instantons(system, workers).solve(event.thresholds());
        return IntStream.range(0, instantons.size())
                .mapToObj(i -> tail(instantons.get(i), event.side(), seed.child(i))
                        .estimates()
                        .get(0))
                .toList();
    }

    /** The tail beyond an instanton's value. If the unforced run lies in it, it is not rare, and the runs are direct. */
    public Reweighted tail(Instanton instanton, Event.Side side, Seed seed) {
        return around(List.of(tailAim(instanton, side, seed))).get(0);
    }

    /** What {@link #tail} aims at. */
    public Aim tailAim(Instanton instanton, Event.Side side, Seed seed) {
        Instanton rest = Instanton.none(system);
        return new Aim(
                side.reaches(rest.value(), instanton.value()) ? rest : instanton,
                List.of(Window.tail(side, instanton.value())),
                seed);
    }

    /** The probability of each window, from one set of runs. */
    public Reweighted around(Instanton instanton, List<Window> windows, Seed seed) {
        return around(List.of(new Aim(instanton, windows, seed))).get(0);
    }

    /** The same for several aims. All get their first replicate before any gets its second. */
    public List<Reweighted> around(List<Aim> aims) {
        int count = aims.size();
        List<Tally> tallies = workers.results(new Tasks<>(
                aims.get(0).seed(),
                Math.multiplyExact(replicates, count),
                count,
                Tally.packing((long) particles * system.steps()),
                index -> replicate(aims.get(index % count), index / count)));
        return IntStream.range(0, count)
                .mapToObj(aim -> reweighted(
                        aims.get(aim),
                        IntStream.range(0, replicates)
                                .mapToObj(replicate -> tallies.get(replicate * count + aim))
                                .toList()))
                .toList();
    }

    private Tally replicate(Aim aim, int index) {
        Seed seed = aim.seed().child(index);
        int perTask = BATCH * BATCHES_PER_TASK;
        int tasks = Math.floorDiv(particles - 1, perTask) + 1;
        IntFunction<Tally> task =
                i -> run(aim.instanton(), aim.windows(), Math.min(perTask, particles - i * perTask), seed.child(i));
        return workers.sumInRounds(
                new Tasks<>(seed, tasks, 0, Tally.packing((long) perTask * system.steps()), task),
                TASKS_PER_ROUND,
                Tally.empty(aim.windows().size()),
                Tally::plus);
    }

    private Reweighted reweighted(Aim aim, List<Tally> byReplicate) {
        Instanton instanton = aim.instanton();
        List<Window> windows = aim.windows();
        Tally total = byReplicate.stream().reduce(Tally.empty(windows.size()), Tally::plus);
        long runs = (long) particles * replicates;
        double unit = StrictMath.exp(-instanton.action());
        double lost = unit * total.sums().get(windows.size()).sum() / runs;
        List<Estimate> estimates = IntStream.range(0, windows.size())
                .mapToObj(i ->
                        ErrorBars.ofWeights(windows.get(i).label(), total.sums().get(i), runs, unit))
                .map(estimate -> estimate.doubtedUnless(
                        instanton.converged(),
                        DoubtCode.NO_INSTANTON,
                        "the instanton for %.6g did not converge (residual %.2g), so the runs may miss the likeliest way there; check that the value can be reached",
                        instanton.value(),
                        instanton.residual()))
                .map(estimate -> estimate.doubtedUnless(
                        instanton.curvature() < Instantons.SOFT,
                        DoubtCode.SOFT_INSTANTON,
                        "the ways to this value spread far from the instanton (curvature %.2f), so large weights are rarely drawn, and the estimate and its error tend to be too small; compare with hmc or splitting",
                        instanton.curvature()))
                .map(estimate -> estimate.doubtedUnless(
                        total.blowUps() == 0 || lost < estimate.standardError(),
                        DoubtCode.BLOW_UPS,
                        "%d runs blew up, and the probability of %.2g that they stand for may belong here; take more time steps",
                        total.blowUps(),
                        lost))
                .toList();
        double[][] probabilities = byReplicate.stream()
                .map(tally -> Vectors.tabulate(
                        windows.size(), w -> unit * tally.sums().get(w).sum() / particles))
                .toArray(double[][]::new);
        return new Reweighted(estimates, probabilities, total.blowUps(), runs * system.steps());
    }

    private Tally run(Instanton instanton, List<Window> windows, int count, Seed seed) {
        Tally tally = Tally.empty(windows.size());
        long blowUps = 0;
        UniformRandomProvider random = seed.random();
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
        List<double[]> controls = instanton.controls();
        double[] actions = Vectors.of(controls, control -> Vectors.dot(control, control) / 2);
        List<double[]> buffers = Stream.generate(() -> new double[system.noiseLength()])
                .limit(Math.min(count, BATCH))
                .toList();
        for (int first = 0; first < count; first += BATCH) {
            List<double[]> noises = buffers.subList(0, Math.min(BATCH, count - first));
            for (double[] noise : noises) {
                double[] control = controls.get(random.nextInt(controls.size()));
                for (int i = 0; i < noise.length; i++) {
                    noise[i] = control[i] + normal.sample();
                }
            }
            List<double[]> states = system.finalStates(noises);
            for (int i = 0; i < noises.size(); i++) {
                // Weights are kept in units of exp(−S), in which those that count are near 1.
                double weight = instanton.action() == 0
                        ? 1
                        : StrictMath.exp(instanton.action() - logRatio(controls, actions, noises.get(i)));
                double[] values = system.imageObservables(states.get(i));
                if (Arrays.stream(values).allMatch(Double::isFinite)) {
                    IntStream.range(0, windows.size())
                            .forEach(w -> tally.sums().get(w).add(weight * share(values, windows.get(w))));
                } else {
                    tally.sums().get(windows.size()).add(weight);
                    blowUps++;
                }
            }
            workers.done((long) noises.size() * system.steps());
        }
        return new Tally(tally.sums(), blowUps);
    }

    /** The logarithm of the mixture's density over the noise's own. */
    private double logRatio(List<double[]> controls, double[] actions, double[] noise) {
        double[] logs = IntStream.range(0, actions.length)
                .boxed()
                .flatMapToDouble(k -> Arrays.stream(system.imageOverlaps(controls.get(k), noise))
                        .map(overlap -> overlap - actions[k]))
                .toArray();
        return new LogWeights(logs).logSum() - StrictMath.log(logs.length);
    }

    private static double share(double[] values, Window window) {
        int inside = 0;
        for (double value : values) {
            inside += window.holds(value) ? 1 : 0;
        }
        return (double) inside / values.length;
    }
}
