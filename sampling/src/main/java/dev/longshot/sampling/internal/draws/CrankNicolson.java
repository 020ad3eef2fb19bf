package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * The Markov chains of subset simulation, with preconditioned Crank–Nicolson moves (Cotter, Roberts, Stuart and White, 2013). A chain
 * moves all of a run's draws at once, z' = √(1 − β²)·z + β·ξ, which keeps their normal law, and stays put if that falls below the level.
 * It is for one thread.
 */
public final class CrankNicolson {
    /** Each chain has this many states, and one run in this many reaches the next level. */
    public static final int LENGTH = 5;

    private static final double WANTED_ACCEPTANCE = 0.35;
    private static final double FIRST_STEP = 0.7;

    private final int draws;
    private final boolean adapting;
    private final UniformRandomProvider random;
    private final ContinuousSampler normal;
    private double step = FIRST_STEP;

    /** @param adapting whether β follows the share of moves that are accepted, which would bias an estimate */
    public CrankNicolson(int draws, boolean adapting, Seed seed) {
        this.draws = draws;
        this.adapting = adapting;
        random = seed.random();
        normal = ZigguratSampler.NormalizedGaussian.of(random);
    }

    /** β. */
    public double step() {
        return step;
    }

    public void step(double size) {
        step = size;
    }

    /** The draws of this many independent runs. */
    public List<double[]> fresh(int count) {
        return Stream.generate(() -> normal.samples(draws).toArray())
                .limit(count)
                .toList();
    }

    /**
     * Chains that start from evenly spaced survivors, so that each is expected to start as many as any other.
     *
     * @param evaluate makes the members that some draws give, each proposed to one of the chains' present states
     * @param above whether a member reaches the level
     * @return the states, by their place in the chain and then by chain
     */
    public <M> List<List<M>> chains(
            List<M> survivors,
            int count,
            Function<M, double[]> drawsOf,
            BiFunction<List<M>, List<double[]>, List<M>> evaluate,
            Predicate<M> above) {
        double offset = random.nextDouble();
        List<List<M>> links = new ArrayList<>();
        links.add(IntStream.range(0, count)
                .mapToObj(c ->
                        survivors.get(Math.min(survivors.size() - 1, (int) ((c + offset) * survivors.size() / count))))
                .toList());
        while (links.size() < LENGTH) {
            List<M> heads = links.get(links.size() - 1);
            List<M> proposed = evaluate.apply(
                    heads, heads.stream().map(drawsOf).map(this::moved).toList());
            links.add(IntStream.range(0, count)
                    .mapToObj(c -> (above.test(proposed.get(c)) ? proposed : heads).get(c))
                    .toList());
            if (adapting) {
                double acceptance = (double) proposed.stream().filter(above).count() / count;
                step = Math.min(1, step * StrictMath.exp(acceptance - WANTED_ACCEPTANCE));
            }
        }
        return links;
    }

    private double[] moved(double[] from) {
        double[] proposal = new double[draws];
        for (int i = 0; i < draws; i++) {
            proposal[i] = step * normal.sample();
        }
        Vectors.add(proposal, Math.sqrt(1 - step * step), from);
        return proposal;
    }
}
