package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * Subset simulation (Au and Beck, 2001). The runs that reach one level start Markov chains, whose states are the sample for the
 * next. The chains are those of {@link CrankNicolson}. The estimate is the product of the shares that reach each level.
 *
 * <p>The levels and each β are fixed by an earlier run, so a replicate is unbiased. Only the order of heights matters.
 */
public record SubsetSimulation(PerformanceFunction system, SubsetSimulation.Ladder ladder, String inputs) {
    public static final String TYPE = "subset";
    private static final int CHAIN = CrankNicolson.LENGTH;

    public static final int FEWEST_PARTICLES = 4 * CHAIN;

    /** While the levels are being found, each takes this share of what is left. */
    private static final double SHARE_PER_LEVEL = 1 / 11.0;

    private static final int MOST_PARTICLES = 5_000;
    private static final int WANTED_REPLICATES = 50;
    private static final int FEWEST_CARRIERS = 25;
    /** A population is held with all its draws. */
    private static final int MOST_VALUES = 1 << 24;

    /**
     * The heights that a replicate climbs through, and β at each.
     *
     * @param reached the greatest height that the run which found them saw
     */
    public record Ladder(double[] levels, double[] steps, double reached) {}

    /**
     * Adds up something of the runs that reach each threshold.
     *
     * @param width how many sums there are for each threshold
     * @param terms what a run's draws add to each, at the index of a threshold; it is then weighted by the run's probability
     */
    public record Observer(int width, BiFunction<double[], Integer, double[]> terms) {}

    /**
     * The runs at one level of a climb.
     *
     * @param mass the probability that they stand for together
     */
    public record Rung(double mass, List<double[]> draws, double[] heights) {}

    /** A run in a population, and the first run that it descends from. */
    private record Member(double[] draws, double height, int founder) {}

    /** Finds the levels for an event, within this many runs. */
    public static Stage.Done<Ladder> climb(
            PerformanceFunction system, Event event, int allowance, Seed seed, Workers workers) {
        return climb(system, system.levels(event), 1, rung -> {}, allowance, seed, workers);
    }

    /**
     * The same for some heights, which may be none.
     *
     * @param rarest the climb also goes on until it has passed the level of this probability
     * @param listener is given each level's runs
     */
    public static Stage.Done<Ladder> climb(
            PerformanceFunction system,
            double[] thresholds,
            double rarest,
            Consumer<Rung> listener,
            int allowance,
            Seed seed,
            Workers workers) {
        double top = Arrays.stream(thresholds).max().orElse(Double.NEGATIVE_INFINITY);
        double mass = 1;
        Chains chains = new Chains(system, workers, true, seed);
        List<Member> members = chains.first(size(system, SHARE_PER_LEVEL * allowance));
        DoubleStream.Builder levels = DoubleStream.builder();
        DoubleStream.Builder steps = DoubleStream.builder();
        double level = Double.NEGATIVE_INFINITY;
        double reached = level;
        while (true) {
            double[] heights = Vectors.of(members, Member::height);
            listener.accept(new Rung(mass, members.stream().map(Member::draws).toList(), heights));
            double floor = level;
            double[] above = Arrays.stream(heights)
                    .filter(height -> height > floor)
                    .sorted()
                    .toArray();
            int size = size(system, SHARE_PER_LEVEL * (allowance - chains.runs));
            reached = Math.max(reached, Moments.max(above));
            // Where many runs tie, the level is the next height above them.
            int index = Math.max(0, above.length - members.size() / CHAIN);
            while (index > 0
                    && index < above.length - 1
                    && above[index] == above[0]
                    && above.length == members.size()
                    && above[index] < reached) {
                index++;
            }
            if (above.length == 0
                    || (above[index] >= top && mass / CHAIN <= rarest)
                    || chains.runs + size > allowance) {
                break;
            }
            level = above[index];
            mass *= shareReaching(members, level);
            members = chains.next(members, level, size);
            levels.add(level);
            steps.add(chains.moves.step());
        }
        // Levels beyond the last threshold that can be reached would only cost.
        double seen = reached;
        double last = rarest < 1
                ? Double.POSITIVE_INFINITY
                : Arrays.stream(thresholds)
                        .filter(threshold -> threshold <= seen)
                        .max()
                        .orElse(top);
        double[] kept = levels.build().filter(height -> height < last).toArray();
        return new Stage.Done<>(
                new Ladder(kept, steps.build().limit(kept.length).toArray(), Math.max(reached, -Double.MAX_VALUE)),
                chains.runs * system.steps());
    }

    /** The runs that a replicate takes for each particle. */
    public double perParticle() {
        return 1 + ladder.levels.length * (CHAIN - 1.0) / CHAIN;
    }

    /** The particles that suit this many runs. */
    public int particles(double trajectories) {
        double total = trajectories / perParticle();
        return size(system, Math.max(Math.min(100, total / 4), total / WANTED_REPLICATES));
    }

    /** Some replicates, with an observer's sums. */
    public Observed run(Event levels, int particles, int replicates, Observer observer, Seed seed, Workers workers) {
        double[] thresholds = system.levels(levels);
        IntFunction<Tally> task = index -> {
            Optional<PathRecorder> recorder = PathRecorder.replaying(
                    workers.ledger(), index, replicates, particles * perParticle(), system.draws(), seed.child(index));
            Tally found = replicate(thresholds, particles, observer, recorder, seed.child(index), workers);
            recorder.ifPresent(paths -> paths.finishByReplay(system.draws(), UnaryOperator.identity()));
            return found;
        };
        List<Tally> tallies = workers.results(new Tasks<>(seed, replicates, 1, Tally.PACKING, task));
        double[] sums = Vectors.tabulate(
                thresholds.length * observer.width(), k -> Moments.sum(tallies, one -> one.sums()[k]) / replicates);
        return new Observed(Tally.pooled(system, levels, tallies, particles, FEWEST_CARRIERS), sums);
    }

    /** What a run found, with the sums of the first threshold, then those of the second, and so on. */
    public record Observed(Tail tail, double[] sums) {}

    private Tally replicate(
            double[] thresholds,
            int particles,
            Observer observer,
            Optional<PathRecorder> recorder,
            Seed seed,
            Workers workers) {
        double[] probabilities = new double[thresholds.length];
        double[] carriers = new double[thresholds.length];
        double[][] sums = new double[thresholds.length][observer.width()];
        Chains chains = new Chains(system, workers, false, seed);
        List<Member> members = chains.first(particles);
        double mass = 1;
        double blown = (double) chains.blown / particles;
        for (int k = 0; ; k++) {
            double below = k == 0 ? Double.NEGATIVE_INFINITY : ladder.levels[k - 1];
            double next = k < ladder.levels.length ? ladder.levels[k] : Double.POSITIVE_INFINITY;
            for (int t = 0; t < thresholds.length; t++) {
                if (thresholds[t] > below && thresholds[t] <= next) {
                    double[] families = new double[particles];
                    for (Member member : members) {
                        if (member.height >= thresholds[t]) {
                            families[member.founder]++;
                            Vectors.add(sums[t], mass / members.size(), observer.terms.apply(member.draws, t));
                        }
                    }
                    probabilities[t] = mass * Arrays.stream(families).sum() / members.size();
                    carriers[t] = Moments.effectiveCount(families);
                }
            }
            // Those that reach the next level leave their probability to its runs.
            for (Member member : members) {
                if (recorder.isPresent() && member.height < next) {
                    recorder.get().addDraws(member.founder, mass / members.size(), member.height, member.draws);
                }
            }
            mass *= shareReaching(members, next);
            if (mass == 0) {
                long steps = chains.runs * system.steps();
                return new Tally(probabilities, carriers, MathArrays.concatenate(sums), blown, chains.wreck, steps);
            }
            long before = chains.blown;
            chains.moves.step(ladder.steps[k]);
            members = chains.next(members, next, particles);
            blown += mass * (double) (chains.blown - before) / particles;
        }
    }

    private static double shareReaching(List<Member> members, double level) {
        long count = members.stream().filter(member -> member.height >= level).count();
        return (double) count / members.size();
    }

    private static int size(PerformanceFunction system, double wanted) {
        int most = Math.min(MOST_PARTICLES, MOST_VALUES / system.dimension());
        return (int) Math.max(FEWEST_PARTICLES, Math.min(wanted, most)) / CHAIN * CHAIN;
    }

    /** Makes one population after another. It is for one thread. */
    private static final class Chains {

        private final PerformanceFunction system;
        private final Workers workers;
        private final boolean adapting;
        private final Seed seed;
        private final CrankNicolson moves;
        private long runs;
        private long blown;
        private double[] wreck = {};

        Chains(PerformanceFunction system, Workers workers, boolean adapting, Seed seed) {
            this.system = system;
            this.workers = workers;
            this.adapting = adapting;
            this.seed = seed;
            moves = new CrankNicolson(system.dimension(), adapting, seed);
        }

        List<Member> first(int size) {
            return members(moves.fresh(size), i -> i);
        }

        /** Each chain's states stand together. */
        List<Member> next(List<Member> members, double level, int size) {
            Predicate<Member> above = member -> member.height >= level;
            List<Member> survivors = members.stream().filter(above).toList();
            List<List<Member>> links = moves.chains(survivors, size / CHAIN, Member::draws, this::proposed, above);
            return IntStream.range(0, size / CHAIN * CHAIN)
                    .mapToObj(i -> links.get(i % CHAIN).get(i / CHAIN))
                    .toList();
        }

        private List<Member> proposed(List<Member> heads, List<double[]> proposals) {
            return members(proposals, c -> heads.get(c).founder);
        }

        private List<Member> members(List<double[]> draws, IntUnaryOperator founder) {
            double[] heights = evaluate(draws);
            return IntStream.range(0, heights.length)
                    .mapToObj(i -> new Member(draws.get(i), heights[i], founder.applyAsInt(i)))
                    .toList();
        }

        /** The search for levels is one long loop. Its heights are kept, so that a run which goes on replays it at no cost. */
        private double[] evaluate(List<double[]> draws) {
            double[] heights = adapting
                    ? workers.ledger()
                            .once(seed.child(runs), PerformanceFunction.HEIGHTS, () -> system.of(draws, workers))
                    : system.of(draws, workers);
            runs += heights.length;
            for (int i = 0; i < heights.length; i++) {
                if (Double.isNaN(heights[i])) {
                    blown++;
                    wreck = draws.get(i);
                }
            }
            return heights;
        }
    }
}
