package dev.longshot.sampling;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Counts;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * The paper's comparison: chains on the biased action S − λQ, for a ladder of λ through 0, reweighted into one
 * distribution. Neighbouring chains give the ratio of their normalisers by a geometric bridge. Errors come from leaving out
 * one block of every chain at a time, and so allow for autocorrelation and for the normalisers.
 *
 * @param samples the trajectories that each chain keeps, from 40, after a burn-in of a tenth as many
 */
public record HybridMonteCarlo(AdditiveNoise system, int samples, Workers workers) {
    /** The cost of one kept sample, in runs: a forward and an adjoint one for each gradient, and the burn-in. */
    public static final double RUNS_PER_SAMPLE = 2 * HybridChain.LEAPS * 1.1;

    private static final int BLOCKS = 20;

    /** Neighbouring chains are about this many standard deviations apart. */
    private static final double SPACING = 1.3;

    private static final double TIMES_PER_BLOCK = 4;
    private static final double LARGEST_ERROR = 0.3;

    public HybridMonteCarlo {
        Counts.atLeast(2 * BLOCKS, "each chain's samples", samples);
    }

    /** Of some instantons, those whose multipliers make a ladder that spans them all, in order, with the unforced run. */
    public static List<Instanton> ladder(AdditiveNoise system, List<Instanton> instantons) {
        List<Instanton> ladder = new ArrayList<>(List.of(Instanton.none(system)));
        for (int sign : new int[] {-1, 1}) {
            List<Instanton> side = instantons.stream()
                    .filter(instanton -> instanton.converged() && sign * instanton.depth() > SPACING / 2)
                    .toList();
            double deepest = side.stream()
                    .mapToDouble(instanton -> sign * instanton.depth())
                    .max()
                    .orElse(0);
            int rungs = (int) Math.ceil(deepest / SPACING);
            IntStream.rangeClosed(1, rungs)
                    .mapToObj(rung -> Collections.min(
                            side,
                            Comparator.comparingDouble(
                                    instanton -> Math.abs(sign * instanton.depth() - deepest * rung / rungs))))
                    .distinct()
                    .forEach(ladder::add);
        }
        ladder.sort(Comparator.comparingDouble(Instanton::multiplier));
        return ladder;
    }

    private record Chain(double multiplier, double[] values, long blowUps) {
        static void write(Packet packet, Chain chain) {
            packet.add(chain.multiplier).add(chain.values).add((double) chain.blowUps);
        }

        static Chain read(Packet packet) {
            return new Chain(packet.next()[0], packet.next(), (long) packet.next()[0]);
        }
    }

    /**
     * The probability of each window, from one chain for each rung of a {@link #ladder}. Its replicates are the blocks.
     *
     * @throws BlowUpException if the run that a chain starts from is not finite
     */
    public Reweighted estimate(List<Instanton> ladder, List<Window> windows, Seed seed) {
        int length = samples / BLOCKS * BLOCKS;
        long stepsPerChain = (length + length / 10) * stepsPerSample();
        Packing<Chain> packing = new Packing<>(Chain::write, Chain::read, chain -> stepsPerChain);
        List<Chain> chains = workers.results(new Tasks<>(
                seed, ladder.size(), 0, packing, rung -> chain(ladder.get(rung), length, seed.child(rung))));
        double[] whole = probabilities(chains, windows, block -> true);
        List<double[]> without = workers.map(BLOCKS, left -> probabilities(chains, windows, block -> block != left));
        double slowest = Moments.max(Vectors.of(chains, chain -> autocorrelationTime(chain.values())));
        boolean oneWay = ladder.stream().allMatch(instanton -> instanton.ways() == 1);
        List<Estimate> estimates = IntStream.range(0, windows.size())
                .mapToObj(w -> estimate(windows.get(w), whole[w], Vectors.of(without, others -> others[w] / whole[w])))
                .map(estimate -> estimate.doubtedUnless(
                        length >= BLOCKS * TIMES_PER_BLOCK * slowest,
                        DoubtCode.SLOW_MIXING,
                        "a chain of %d samples takes about %.0f to forget one, so its error is too small; raise the budget",
                        length,
                        slowest))
                .map(estimate -> estimate.doubtedUnless(
                        oneWay,
                        DoubtCode.MISSED_ROUTE,
                        "there are separate ways to the event, and a chain stays in one; use instantons"))
                .toList();
        return new Reweighted(
                estimates,
                workers.map(BLOCKS, own -> probabilities(chains, windows, block -> block == own))
                        .toArray(double[][]::new),
                chains.stream().mapToLong(Chain::blowUps).sum(),
                chains.size() * (stepsPerChain + 2L * system.steps()));
    }

    private long stepsPerSample() {
        return 2L * HybridChain.LEAPS * system.steps();
    }

    private Chain chain(Instanton instanton, int length, Seed seed) {
        HybridChain chain = new HybridChain(system, instanton, seed);
        Checkpoints checkpoints = workers.ledger().checkpoints(seed);
        Optional<Packet> saved = checkpoints.latest().map(Checkpoints.Saved::values);
        saved.ifPresent(chain::read);
        double[] values = saved.map(Packet::next).orElse(new double[length]);
        int burnIn = length / 10;
        for (int i = saved.map(packet -> (int) packet.next()[0]).orElse(-burnIn); i < length; i++) {
            values[Math.max(0, i)] = chain.next(i < 0);
            workers.done(stepsPerSample());
            int next = i + 1;
            checkpoints.offer(() -> new Checkpoints.Saved(
                    (next + burnIn) * stepsPerSample(),
                    chain.write(new Packet()).add(values).add(next)));
        }
        checkpoints.finish();
        return new Chain(instanton.multiplier(), values, chain.blowUps);
    }

    /** @param jackknife the probability without each block, as a multiple of that from all */
    private static Estimate estimate(Window window, double probability, double[] jackknife) {
        if (probability == 0) {
            return ErrorBars.unreached(
                    window.label(), DoubtCode.NOT_REACHED, "not reached by any chain; raise the budget");
        }
        double relativeError = (BLOCKS - 1) * Math.sqrt(Moments.variance(jackknife) / BLOCKS);
        Estimate estimate = ErrorBars.ofMean(window.label(), probability, BLOCKS, relativeError * Math.sqrt(BLOCKS), 0);
        return estimate.doubtedUnless(
                relativeError <= LARGEST_ERROR,
                DoubtCode.FEW_ANCESTORS,
                "few independent samples reached it; raise the budget");
    }

    private static double[] probabilities(List<Chain> chains, List<Window> windows, IntPredicate blocks) {
        List<double[]> kept = chains.stream()
                .map(chain -> IntStream.range(0, chain.values().length)
                        .filter(i -> blocks.test(i / (chain.values().length / BLOCKS)))
                        .mapToDouble(i -> chain.values()[i])
                        .toArray())
                .toList();
        double[] logNormalisers = new double[chains.size()];
        for (int k = 1; k < chains.size(); k++) {
            double half = (chains.get(k).multiplier() - chains.get(k - 1).multiplier()) / 2;
            logNormalisers[k] = logNormalisers[k - 1] + logSum(kept.get(k - 1), half) - logSum(kept.get(k), -half);
        }
        double[] values = kept.stream().flatMapToDouble(Arrays::stream).toArray();
        double[] logWeights = Vectors.map(values, value -> {
            double[] logs =
                    Vectors.tabulate(chains.size(), k -> chains.get(k).multiplier() * value - logNormalisers[k]);
            return -new LogWeights(logs).logSum();
        });
        double[] weights = new LogWeights(logWeights).relative();
        return Vectors.of(windows, window -> {
            IntStream inside = IntStream.range(0, values.length).filter(i -> window.holds(values[i]));
            return inside.mapToDouble(i -> weights[i]).sum() / values.length;
        });
    }

    private static double logSum(double[] values, double factor) {
        return new LogWeights(Vectors.scaled(values, factor)).logSum();
    }

    /** One plus twice the sum of the correlations, up to the first lag at which they are lost in the noise. */
    private static double autocorrelationTime(double[] values) {
        if (Moments.variance(values) == 0) {
            return values.length;
        }
        double time = 1;
        for (int lag = 1; lag < values.length / 4; lag++) {
            double correlation = Moments.correlation(
                    Arrays.copyOf(values, values.length - lag), Arrays.copyOfRange(values, lag, values.length));
            if (correlation < 0.05) {
                break;
            }
            time += 2 * correlation;
        }
        return time;
    }

    /**
     * A Markov chain on noises with the density exp(−½|g|² + λQ(g)), by Hybrid Monte Carlo. The Gaussian part is integrated
     * exactly, as a rotation, so the step need not shrink with the number of values (Beskos et al., 2011).
     */
    private static final class HybridChain {
        /** Gradients per trajectory. */
        static final int LEAPS = 4;

        private static final double WANTED_ACCEPTANCE = 0.7;

        /** A quarter turn draws the Gaussian part afresh. */
        private static final double LONGEST = Math.PI / 2 / LEAPS;

        private final AdditiveNoise system;
        private final double multiplier;
        private final UniformRandomProvider random;
        private final ContinuousSampler normal;
        private double[] noise;
        private double[] gradient;
        private double value;
        private double angle = LONGEST / 2;
        private long blowUps;

        /** Starts at the instanton with that multiplier. */
        HybridChain(AdditiveNoise system, Instanton instanton, Seed seed) {
            this.system = system;
            multiplier = instanton.multiplier();
            random = seed.random();
            normal = ZigguratSampler.NormalizedGaussian.of(random);
            double[] control = instanton.control();
            gradient = new double[control.length];
            noise = Vectors.tabulate(control.length, i -> control[i] + normal.sample());
            value = system.gradient(noise, gradient);
            if (!Double.isFinite(value)) {
                throw new BlowUpException(value, system.steps() * system.timeStep());
            }
        }

        Packet write(Packet packet) {
            return packet.add(noise)
                    .add(gradient)
                    .add(value, angle, (double) blowUps)
                    .addRandom(random);
        }

        /** Moves to where the chain stood at a {@link #write}. */
        void read(Packet packet) {
            noise = packet.next();
            gradient = packet.next();
            double[] numbers = packet.next();
            value = numbers[0];
            angle = numbers[1];
            blowUps = (long) numbers[2];
            packet.nextRandom(random);
        }

        /** One trajectory, and the observable after it. The step may adapt only while the chain is burning in. */
        double next(boolean adapting) {
            double[] g = noise.clone();
            double[] slope = gradient.clone();
            double[] p = new double[g.length];
            for (int i = 0; i < p.length; i++) {
                p[i] = normal.sample();
            }
            double before = energy(g, p, value);
            double step = angle * random.nextDouble(0.8, 1.2);
            double cos = StrictMath.cos(step);
            double sin = StrictMath.sin(step);
            double reached = value;
            for (int leap = 0; leap < LEAPS; leap++) {
                double push = multiplier * (leap == 0 ? step / 2 : step);
                for (int i = 0; i < g.length; i++) {
                    double pushed = p[i] + push * slope[i];
                    p[i] = cos * pushed - sin * g[i];
                    g[i] = cos * g[i] + sin * pushed;
                }
                reached = system.gradient(g, slope);
            }
            Arrays.setAll(p, i -> p[i] + multiplier * step / 2 * slope[i]);
            double gain = before - energy(g, p, reached);
            double chance = Double.isFinite(gain) ? Math.min(1, StrictMath.exp(gain)) : 0;
            blowUps += Double.isFinite(reached) ? 0 : 1;
            if (random.nextDouble() < chance) {
                noise = g;
                gradient = slope;
                value = reached;
            }
            if (adapting) {
                angle = Math.min(LONGEST, angle * StrictMath.exp(0.2 * (chance - WANTED_ACCEPTANCE)));
            }
            return value;
        }

        private double energy(double[] g, double[] p, double observable) {
            return (Vectors.dot(g, g) + Vectors.dot(p, p)) / 2 - multiplier * observable;
        }
    }
}
