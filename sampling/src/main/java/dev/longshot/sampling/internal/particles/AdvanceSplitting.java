package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.internal.along.Passages;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Propagator;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.along.RunPaths;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathSample;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/**
 * Splitting in advance, for peaks of a chaotic system that come sooner than clones can part (after Finkel and O'Gorman, 2024, "Bringing
 * statistics to storylines: rare event sampling for sudden, transient extreme events").
 *
 * <p>The time that counts is cut into blocks. A block's score is the record that its run sets in it, and only first passages are counted,
 * so the blocks' counts add up to the probability. The plain runs' best blocks seed Metropolis chains on the state an advance time
 * earlier, which accept a branch that scores above a level; their best blocks seed the chains of the next level. The chains take the
 * density of states to be flat over a few kicks, so they are short and need an attractor with many directions. States must be plain arrays.
 */
final class AdvanceSplitting {
    static final int LEVELS = 2;

    /** A branch begins this many blocks before its own. */
    private static final int LEAD = 3;

    /** The branches that each chain tries at a level, and the plain runs for each chain. */
    private static final int SWEEPS = 16;

    private static final int RUNS_PER_CHAIN = 4;

    /** If this many plain runs reach the event, more of them do as well as chains would. */
    private static final int ENOUGH_HITS = 10;

    /** Kicks are differences between this many states. */
    private static final int SAMPLE = 128;

    /** The time that counts must be this many advance times. */
    private static final int FEWEST_ADVANCES = 4;

    private static final int WAVES = 8;
    private static final int MOST_TRACED = 4_000;
    private static final int GROUPS = ParticleSystem.GROUPS;

    /**
     * A block of time in which a run set a record.
     *
     * @param origin the run as it stood an advance time earlier; it is never moved
     * @param passages the first passages in the block
     * @param path up to its end, if that is kept
     */
    private record Block(Run origin, double score, Passages passages, Optional<PathPoint> path) {}

    private final Batches batches;
    private final PathRules rules;
    private final Tuning tuning;
    private final double allowance;
    private final Seed seed;
    private final int width;
    private final int planned;

    private int round;
    private int founders;
    private int sweeps;
    private int selections;
    private long steps;
    private long branches;
    private long lost;

    /** What a branch must score, and the plain runs that each seed of the present chains stands for. */
    private double level = Double.NEGATIVE_INFINITY;

    private double weight = 1;
    private double[][] sample = {};
    private List<Block> chains = List.of();
    private List<Block> best = List.of();

    /** By group of founders: the first passages since the last selection, and the probabilities from before it. */
    private List<Passages> counts;

    private List<Passages> settled;

    /** @param allowance in steps */
    AdvanceSplitting(Batches batches, Tuning tuning, double allowance, Seed seed) {
        this.batches = batches;
        this.tuning = tuning;
        this.allowance = allowance;
        this.seed = seed;
        rules = batches.rules();
        width = width(tuning.advance());
        planned = (int) (allowance / (rules.end + LEVELS * SWEEPS * branchSteps() / RUNS_PER_CHAIN));
        counts = nothing();
        settled = nothing();
    }

    /** Whether the first branch would begin after the start, and a branch is cheap enough beside a plain run. */
    static boolean fits(PathRules rules, double advance) {
        return rules.from > LEAD * width(advance) && rules.end - rules.from >= FEWEST_ADVANCES * advance;
    }

    /** The advance reaches to the middle of a block. */
    private static int width(double advance) {
        return (int) Math.min(1e8, Math.ceil(advance / (LEAD + 0.5)));
    }

    ParticleSystem.Found run() {
        Checkpoints checkpoints = batches.workers().ledger().checkpoints(seed);
        checkpoints.latest().ifPresent(this::restore);
        while (round(seed.child(round++))) {
            checkpoints.offer(this::saved);
        }
        closePaths(Double.POSITIVE_INFINITY);
        checkpoints.finish();
        List<Passages> groups = probabilities();
        groups.set(0, new Passages.Tally(rules, seed, 1).finish(steps, false).plus(1, groups.get(0), 1));
        return new ParticleSystem.Found(
                groups,
                founders,
                tuning.length(),
                (double) lost / Math.max(1, branches),
                branches,
                selections,
                new Leaps(),
                0,
                0);
    }

    /** Makes a wave of plain runs or a sweep of the chains, unless the steps are spent. */
    private boolean round(Seed now) {
        if (selections == 0 ? founders >= planned && hits() < ENOUGH_HITS : selections < LEVELS && sweeps == SWEEPS) {
            select(now.child("selection"));
        }
        if (selections == 0) {
            int wave =
                    Math.min(Math.max(2 * SAMPLE, planned / WAVES), (int) ((allowance - (double) steps) / rules.end));
            int count = founders < planned ? Math.min(wave, planned - founders) : wave;
            if (count > 0) {
                plainRuns(count, now);
            }
            return count > 0;
        }
        boolean due = sweeps < SWEEPS && (double) steps + chains.size() * branchSteps() <= allowance;
        if (due) {
            sweep(now);
        }
        return due;
    }

    private void plainRuns(int count, Seed now) {
        List<Run> runs = batches.start(
                count, index -> (founders + index) % GROUPS * (double) planned < GROUPS * MOST_TRACED, now);
        runs.forEach(run -> run.founder += founders);
        founders += count;
        Deque<List<Run>> earlier = new ArrayDeque<>();
        for (double at = rules.from - 1 - LEAD * width; at < rules.end + width; at += width) {
            double until = at;
            Seed stop = now.child(Math.round(at));
            double[] before = runs.stream().mapToDouble(run -> run.height).toArray();
            steps += batches.move(runs, (some, propagator) -> propagator.move(some, until, Propagator.NEVER), stop);
            if (sample.length == 0) {
                sample = runs.stream()
                        .limit(SAMPLE)
                        .map(run -> run.state.clone())
                        .toArray(double[][]::new);
            }
            if (earlier.size() > LEAD) {
                List<Run> origins = earlier.remove();
                count(
                        IntStream.range(0, count)
                                .filter(i -> runs.get(i).height > before[i])
                                .mapToObj(i -> block(origins.get(i), runs.get(i)))
                                .toList(),
                        stop.child("count"));
            }
            earlier.add(copies(runs));
        }
        runs.forEach(run -> rules.keep(run, 1));
    }

    /** The best blocks become chains, unless they all tie or have reached the event. */
    private void select(Seed now) {
        double next = best.size() > 1 ? best.get(best.size() - 1).score : Double.POSITIVE_INFINITY;
        List<Block> seeds = best.stream().filter(block -> block.score > next).toList();
        if (seeds.isEmpty() || next >= rules.heights[rules.heights.length - 1]) {
            return;
        }
        settled = probabilities();
        closePaths(next);
        weight /= sweeps + 1;
        level = next;
        sweeps = 0;
        selections++;
        chains = seeds.stream()
                .sorted(Comparator.comparingDouble(block -> block.origin.at))
                .toList();
        best = List.of();
        counts = nothing();
        count(chains, now);
    }

    /** Each chain tries one branch, and its block is counted whether or not it is a new one. */
    private void sweep(Seed now) {
        List<Run> origins = copies(chains.stream().map(Block::origin).toList());
        UniformRandomProvider random = now.child("kicks").random();
        origins.forEach(origin -> kick(origin, random));
        List<Run> runs = copies(origins);
        move(runs, LEAD * width, now.child("lead"));
        double[] before = runs.stream().mapToDouble(run -> run.height).toArray();
        runs.forEach(run -> run.tallied = run.reached);
        move(runs, width, now.child("block"));
        chains = new ArrayList<>(chains);
        for (int i = 0; i < runs.size(); i++) {
            Run run = runs.get(i);
            if (run.fate == Run.Fate.BLEW_UP || !tuning.plausible().test(run.instant)) {
                lost++;
            } else if (run.height > Math.max(before[i], level)) {
                chains.set(i, block(origins.get(i), run));
            }
        }
        branches += runs.size();
        sweeps++;
        count(chains, now.child("count"));
    }

    /** A kick is as likely as its opposite, whatever the state. */
    private void kick(Run run, UniformRandomProvider random) {
        Perturbation kicks = tuning.kicks();
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
        int one = random.nextInt(sample.length);
        int other = (one + 1 + random.nextInt(sample.length - 1)) % sample.length;
        for (int j = 0; j < run.state.length; j++) {
            if (kicks.driving()[j]) {
                run.state[j] += kicks.size()
                        * (kicks.white() ? normal.sample() : (sample[one][j] - sample[other][j]) / Math.sqrt(2));
            }
        }
        run.perturbed = true;
    }

    /** Moves each run on by some steps, together with those that stand at the same time. */
    private void move(List<Run> runs, int length, Seed now) {
        steps += batches.move(
                runs,
                (some, propagator) -> some.stream()
                        .collect(Collectors.groupingBy(run -> run.at, TreeMap::new, Collectors.toList()))
                        .forEach((at, together) -> propagator.move(together, at + length, Propagator.NEVER)),
                now);
    }

    private Block block(Run origin, Run run) {
        Passages.Tally tally = new Passages.Tally(rules, seed, 1);
        tally.add(run, 1);
        return new Block(origin, run.height, tally.finish(0, false), RunPaths.cut(rules, run));
    }

    /** Tallies blocks, and keeps the best: one for each chain, and one more whose score is the next level. */
    private void count(List<Block> blocks, Seed now) {
        UniformRandomProvider random = now.random();
        for (Block block : blocks) {
            int group = block.origin.founder % GROUPS;
            counts.set(group, counts.get(group).plus(1, block.passages, random.nextDouble()));
            block.path
                    .filter(any -> selections > 0)
                    .ifPresent(path ->
                            rules.recorder().orElseThrow().add(block.origin.founder, weight, block.score, path));
        }
        best = Stream.concat(best.stream(), blocks.stream())
                .sorted(Comparator.comparingDouble(Block::score).reversed())
                .limit(selections < LEVELS ? planned / RUNS_PER_CHAIN + 1 : 0)
                .toList();
    }

    /** Each group's estimates. Heights up to the level were settled before the present chains began. */
    private List<Passages> probabilities() {
        int known = (int)
                Arrays.stream(rules.heights).filter(height -> height <= level).count();
        List<Passages> groups = nothing();
        for (int group = 0; group < GROUPS; group++) {
            Passages all = groups.get(group).plus(GROUPS * weight / (sweeps + 1) / founders, counts.get(group), 1);
            Passages lower = settled.get(group);
            System.arraycopy(lower.probabilities(), 0, all.probabilities(), 0, known);
            System.arraycopy(lower.times(), 0, all.times(), 0, known);
            System.arraycopy(lower.overshoots(), 0, all.overshoots(), 0, known);
            groups.set(group, all);
        }
        return groups;
    }

    /** The present chains' paths stand for the heights above their level, and up to the next one. */
    private void closePaths(double next) {
        rules.recorder()
                .ifPresent(recorder -> recorder.revise(all -> PathSample.joined(List.of(
                        all.where(height -> height <= level),
                        all.where(height -> height > level && height <= next).scaled(1.0 / (sweeps + 1))))));
    }

    private double hits() {
        return counts.stream().mapToDouble(Passages::rarest).sum();
    }

    private double branchSteps() {
        return (LEAD + 1.0) * width + rules.probeSteps();
    }

    private List<Run> copies(List<Run> runs) {
        return new Propagator(rules, seed, 0, batches.workers()).copies(runs, Optional.empty());
    }

    private List<Passages> nothing() {
        return new ArrayList<>(Collections.nCopies(GROUPS, new Passages.Tally(rules, seed, 1).finish(0, false)));
    }

    /** This layout is a file format. */
    private Checkpoints.Saved saved() {
        List<Block> blocks = Stream.concat(chains.stream(), best.stream()).toList();
        List<Run> origins = blocks.stream().map(Block::origin).toList();
        Packet packet = new Packet()
                .add(
                        round,
                        founders,
                        sweeps,
                        selections,
                        (double) branches,
                        (double) lost,
                        level,
                        weight,
                        chains.size())
                .addRows(sample)
                .addAll(counts, Passages.PACKING.write())
                .addAll(settled, Passages.PACKING.write());
        Run.write(packet, origins);
        blocks.forEach(block -> Passages.PACKING.write().accept(packet.add(block.score), block.passages));
        RunPaths.write(rules, origins, packet);
        PathPoint.write(blocks.stream().map(block -> block.path.orElse(null)).toList(), packet::add);
        return new Checkpoints.Saved(
                steps, packet, origins.stream().map(run -> run.state).toList());
    }

    private void restore(Checkpoints.Saved saved) {
        Packet packet = saved.values();
        double[] totals = packet.next();
        steps = saved.work();
        round = (int) totals[0];
        founders = (int) totals[1];
        sweeps = (int) totals[2];
        selections = (int) totals[3];
        branches = (long) totals[4];
        lost = (long) totals[5];
        level = totals[6];
        weight = totals[7];
        sample = packet.nextRows();
        counts = new ArrayList<>(packet.nextAll(Passages.PACKING.read()));
        settled = packet.nextAll(Passages.PACKING.read());
        List<Run> origins = Run.read(packet, saved.states());
        List<Block> bare = origins.stream()
                .map(origin -> new Block(
                        origin, packet.next()[0], Passages.PACKING.read().apply(packet), Optional.empty()))
                .toList();
        RunPaths.read(rules, origins, packet);
        List<@Nullable PathPoint> paths =
                packet.hasNext() ? PathPoint.read(packet::next) : Collections.nCopies(bare.size(), null);
        List<Block> blocks = IntStream.range(0, bare.size())
                .mapToObj(i -> new Block(
                        origins.get(i), bare.get(i).score, bare.get(i).passages, Optional.ofNullable(paths.get(i))))
                .toList();
        chains = blocks.subList(0, (int) totals[8]);
        best = blocks.subList(chains.size(), blocks.size());
    }
}
