package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.PermutationSampler;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;

/**
 * Looks for the causes of an event that need only one draw, or a few. First each draw is put far out by itself, and from a peak on
 * its way the others are tried again. Then scouts put ever more
 * of them far out at once, at random, but avoid the causes and routes that are known; so every scout that reaches the event shows a new
 * cause. It is for one thread.
 */
final class CauseSearch {
    /** How far out a draw is put, in deviations, unless the event is known to be rarer. */
    private static final double REACH = 8;

    /** A single draw is also tried at these lesser sizes, for an event that it would overshoot. */
    private static final double NEAREST = 1.5;

    private static final double SPACING = 0.5;

    /** The share of the allowance in which single draws are tried. */
    private static final double FOR_SINGLES = 0.4;

    /** Lesser sizes are tried with half of that share, or with this many pairs of runs. */
    private static final int LEAST_FOR_PASSES = 70;

    /** The share of the way to a route's centre at which it must have given a warning. */
    private static final double ON_THE_WAY = 0.4;

    private static final int PLAIN_RUNS = 15;
    private static final int SCOUTS = 32;
    private static final int MOST_WILD = 200;

    /** Reductions that run side by side, and the runs of each. */
    private static final int ROUND = 8;

    private static final int LONGEST_REDUCTION = 150;

    /** Scouts of one kind are given up after this many rounds in a row without a cause that matters. */
    private static final int PATIENCE = 3;

    /** A set of draws matters if it has this share of the probability so far. */
    private static final double NEGLIGIBLE = 1e-4;

    /** So does a sudden one, if all such sets in a gate of this many parts would have the second share. */
    private static final int LARGEST_GATE = 30;

    private static final double NOTABLE = 0.01;

    private static final int MOST_SETS = 300;
    private static final int RAYS = 3;
    private static final double WIDEST = 8;

    /** The peaks that are followed up, and the halvings that find each. */
    private static final int MOST_PEAKS = 2;

    private static final int HALVINGS = 7;

    /** The widths of the laws across a peak. */
    private static final double[] NARROW = {0.2, 0.04, 0.008};

    private static final Packing<Reduced> REDUCED = new Packing<>(
            (packet, one) -> packet.add(
                            Arrays.stream(one.cause.draws()).asDoubleStream().toArray())
                    .add(one.cause.bounds())
                    .add(one.cause.gap())
                    .add(one.runs),
            packet -> new Reduced(
                    new Cause(
                            Arrays.stream(packet.next())
                                    .mapToInt(draw -> (int) draw)
                                    .toArray(),
                            packet.next(),
                            packet.next()[0]),
                    (int) packet.next()[0]),
            one -> 0);

    private record Reduced(Cause cause, int runs) {}

    /**
     * What a search found. It is stored by its components' names.
     *
     * @param width the factor on all draws that takes any run to the event, if the event surrounds the origin; otherwise 0
     * @param complete whether every draw was tried by itself, at some time of a run
     * @param exhaustive whether, beyond that, scouts have ceased to find draws that are in no known cause
     */
    record Found(List<Cause> causes, List<Peak> peaks, double width, boolean complete, boolean exhaustive, int runs) {
        /** The probability of the causes that give no warning, by their bounds. */
        double unwarned() {
            return Moments.sum(causes, cause -> cause.sudden() ? cause.probability() : 0);
        }

        /** Normal laws about a cause. Where one of its draws has a peak, the event may be a thin slab, and some are narrow across that. */
        List<CauseLaw.Shifted> about(Cause cause) {
            double[] ones = Vectors.map(cause.bounds(), any -> 1);
            List<CauseLaw.Shifted> laws =
                    new ArrayList<>(List.of(new CauseLaw.Shifted(cause.draws(), cause.bounds(), ones)));
            for (Peak peak : peaks) {
                int member = Arrays.binarySearch(cause.draws(), peak.draw);
                for (int k = 0;
                        k < NARROW.length && member >= 0 && Math.abs(cause.bounds()[member] - peak.at) < 1;
                        k++) {
                    double[] means = cause.bounds().clone();
                    double[] widths = ones.clone();
                    means[member] = peak.at;
                    widths[member] = NARROW[k];
                    laws.add(new CauseLaw.Shifted(cause.draws(), means, widths));
                }
            }
            return laws;
        }
    }

    /** A value of one draw at which the height has a local maximum, as at a resonance. */
    record Peak(int draw, double at, double height) {}

    /** The heights along one tail of one draw, from the outside in. */
    private record Line(int draw, double sign, List<Double> heights) {
        double[] at(double size, double[] run) {
            return new Cause(new int[] {draw}, new double[] {sign * size}, 0).in(run);
        }
    }

    private final PerformanceFunction system;
    private final double level;
    private List<double[]> routes;
    private final int allowance;
    private final Seed seed;
    private final Workers workers;
    private final List<Cause> causes = new ArrayList<>();
    private final List<Peak> peaks = new ArrayList<>();

    /** The sets that were too unlikely to keep. Scouts avoid them too. */
    private final List<Cause> negligible = new ArrayList<>();

    /** For each draw, the size of its last bound. */
    private final double[] sizes;

    private final double known;
    private final double reach;
    private CauseReduction.Usual usual;
    private double lastSize;
    private int runs;

    /**
     * @param routes the instantons of another search
     * @param known the probability that those have; 0 if there is none
     */
    CauseSearch(
            PerformanceFunction system,
            double level,
            List<double[]> routes,
            double known,
            int allowance,
            Seed seed,
            Workers workers) {
        this.system = system;
        this.level = level;
        this.routes = routes;
        this.known = known;
        this.allowance = allowance;
        this.seed = seed;
        this.workers = workers;
        sizes = new double[system.dimension()];
        reach = known > 0 ? Math.max(REACH, NormalTail.depth(NEGLIGIBLE * known)) : REACH;
        usual = new CauseReduction.Usual(new double[system.dimension()], Double.NaN);
    }

    /** Only single draws, at this many times of a run at most. */
    Found singles(int times) {
        if (allowance == 0) {
            return new Found(List.of(), List.of(), 0, false, false, 0);
        }
        usual = new CauseReduction.Usual(usual.draws(), heights(List.of(usual.draws()))[0]);
        boolean complete = usual.height() >= level || trySingles(times, false);
        return new Found(List.copyOf(causes), List.copyOf(peaks), 0, complete, false, runs);
    }

    Found all() {
        if (allowance < 3 * PLAIN_RUNS) {
            return singles(Integer.MAX_VALUE);
        }
        if (chooseUsual() >= level) {
            return new Found(List.of(), List.of(), 0, true, true, runs);
        }
        routes = rising(routes);
        boolean complete = trySingles(Integer.MAX_VALUE, true);
        double width = width();
        int most = Math.min(MOST_WILD, system.dimension());
        boolean exhaustive =
                trySets(IntStream.of(Math.min(most, ROUND), most).distinct().toArray(), true) && complete;
        trySets(
                IntStream.iterate(2, count -> count < 2 * most, count -> 2 * count)
                        .map(count -> Math.min(count, most))
                        .toArray(),
                false);
        return new Found(List.copyOf(causes), List.copyOf(peaks), width, complete, exhaustive, runs);
    }

    /** The routes along which the height rises. Across a step there is no gradient, so a centre there is only some run that hit, and rules nothing out. */
    private List<double[]> rising(List<double[]> centres) {
        int tried = Math.min(centres.size(), allowance / SCOUTS);
        double[] heights = heights(
                tried + Math.min(1, tried),
                i -> i < tried ? Vectors.scaled(centres.get(i), ON_THE_WAY) : new double[system.dimension()]);
        return IntStream.range(0, centres.size())
                .filter(i -> i >= tried || heights[i] != heights[tried])
                .mapToObj(centres::get)
                .toList();
    }

    /**
     * Takes the run without noise; or, where that lies lower than most, as it does for a sum of skewed terms, a plain run of median height.
     *
     * @return a height that is common, and so needs no search
     */
    private double chooseUsual() {
        ContinuousSampler normal = PerformanceFunction.normal(seed.child("plain"));
        List<double[]> some = Stream.concat(
                        Stream.of(usual.draws()),
                        Stream.generate(() -> system.draw(normal, 1)).limit(PLAIN_RUNS))
                .toList();
        double[] heights = heights(some);
        List<Integer> order = IntStream.rangeClosed(1, PLAIN_RUNS)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> heights[i]))
                .toList();
        int chosen = heights[0] >= heights[order.get(1)] && heights[0] < level ? 0 : order.get(PLAIN_RUNS / 2);
        usual = new CauseReduction.Usual(some.get(chosen), heights[chosen]);
        return Math.max(usual.height(), heights[order.get(PLAIN_RUNS - 2)]);
    }

    /**
     * Where a run has too many steps to try them all, a cause stands for the same draw of the steps just before it; and of those just after, unless the next try is a cause too.
     *
     * @return whether none was left out
     */
    private boolean trySingles(int mostTimes, boolean nearer) {
        int room = Math.min((int) (FOR_SINGLES * allowance), allowance - runs) / 2;
        int perStep = system.draws().perStep();
        int first = perStep > 0 ? system.draws().atStart() : system.dimension();
        int steps = perStep > 0 ? (system.dimension() - first) / perStep : 0;
        int stride = (steps - 1) / Math.max(1, Math.min(mostTimes, (room - first) / Math.max(1, perStep))) + 1;
        int[] wanted = IntStream.concat(
                        IntStream.range(0, first),
                        IntStream.iterate(steps - 1, step -> step >= 0, step -> step - stride)
                                .flatMap(step -> IntStream.range(first + step * perStep, first + (step + 1) * perStep)))
                .toArray();
        int[] tried = Arrays.copyOf(wanted, Math.min(room, wanted.length));
        int passes = nearer
                ? Math.max(1, Math.min(room, Math.max(LEAST_FOR_PASSES, room / 2)) / Math.max(1, tried.length))
                : 1;
        List<Peak> seen = new ArrayList<>();
        List<Cause> hits = scan(usual.draws(), tried, passes, seen);
        for (int done = 0; done < hits.size(); ) {
            // The first shows where the others' bounds may be.
            List<Cause> some = hits.subList(done, Math.min(hits.size(), done == 0 ? 1 : done + ROUND));
            List<Cause> reduced =
                    reduced(some.stream().map(hit -> hit.in(usual.draws())).toList());
            for (int i = 0; i < some.size(); i++) {
                Cause cause = reduced.get(i).draws().length > 0 ? reduced.get(i) : likeLast(some.get(i));
                int step = cause.draws()[0] < first ? 0 : (cause.draws()[0] - first) / perStep;
                int next = cause.draws()[0] + stride * perStep;
                int later = cause.draws()[0] < first || causes.stream().anyMatch(known -> known.draws()[0] == next)
                        ? 0
                        : Math.min(stride - 1, steps - 1 - step);
                IntStream.range(-later, Math.min(stride, step + 1))
                        .mapToObj(earlier -> cause.delayed(-earlier * perStep))
                        .filter(own -> own.draws()[own.draws().length - 1] < system.dimension())
                        .forEach(causes::add);
            }
            done += some.size();
        }
        seen.stream()
                .sorted(Comparator.comparingDouble(peak -> -peak.height))
                .limit(MOST_PEAKS)
                .forEach(peak -> follow(peak, tried, passes));
        return wanted.length <= room;
    }

    /** Moves each of some draws of a run in from far out, in both tails, and gives those that reach the event by a new cause. */
    private List<Cause> scan(double[] run, int[] draws, int passes, List<Peak> seen) {
        List<Line> lines = Arrays.stream(draws)
                .boxed()
                .flatMap(draw -> Stream.of(1.0, -1.0).map(sign -> new Line(draw, sign, new ArrayList<>())))
                .toList();
        List<Cause> hits = new ArrayList<>();
        double spacing = spacing(passes);
        for (int pass = 0;
                pass < passes && reach - pass * spacing >= NEAREST && runs + lines.size() <= allowance;
                pass++) {
            double size = reach - pass * spacing;
            List<Cause> far = lines.stream()
                    .map(line -> new Cause(new int[] {line.draw}, new double[] {line.sign * size}, 0))
                    .toList();
            double[] heights = heights(far.size(), i -> far.get(i).in(run));
            for (int i = 0; i < heights.length; i++) {
                Line line = lines.get(i);
                line.heights.add(heights[i]);
                if (heights[i] >= level && causes.stream().noneMatch(known -> known.holds(line.at(size, run), 0))) {
                    hits.add(far.get(i));
                } else if (pass >= 2
                        && line.heights.get(pass - 1)
                                > Math.max(usual.height(), Math.max(heights[i], line.heights.get(pass - 2)))) {
                    seen.add(new Peak(line.draw, line.sign * (size + spacing), line.heights.get(pass - 1)));
                }
            }
            lines = IntStream.range(0, heights.length)
                    .filter(i -> !hits.contains(far.get(i)))
                    .mapToObj(lines::get)
                    .toList();
        }
        return hits;
    }

    private double spacing(int passes) {
        return Math.max(SPACING, (reach - NEAREST) / passes);
    }

    /** Climbs to a peak's top, and tries the other draws from there unless that reaches the event. */
    private void follow(Peak rough, int[] draws, int passes) {
        Peak peak = rough;
        Function<Double, double[]> at =
                value -> new Cause(new int[] {rough.draw}, new double[] {value}, 0).in(usual.draws());
        for (int k = 1; k <= HALVINGS && runs + 2 <= allowance; k++) {
            List<Double> sides = List.of(peak.at - spacing(passes) / (1 << k), peak.at + spacing(passes) / (1 << k));
            double[] heights = heights(sides.stream().map(at).toList());
            for (int side = 0; side < 2; side++) {
                peak = heights[side] > peak.height ? new Peak(peak.draw, sides.get(side), heights[side]) : peak;
            }
        }
        double[] top = at.apply(peak.at);
        int[] others = Arrays.stream(draws).filter(draw -> draw != rough.draw).toArray();
        List<double[]> hits =
                peak.height >= level ? List.<double[]>of(top) : hitsFrom(top, others, Math.min(passes, ROUND / 2));
        if (hits.isEmpty() && passes > ROUND / 2) {
            // The event may lie only nearer in, as it does where a surrogate has taken away the part that it knows.
            hits = hitsFrom(top, others, passes);
        }
        peaks.add(peak);
        reduced(hits).stream()
                .filter(cause -> Arrays.binarySearch(cause.draws(), rough.draw) >= 0)
                .forEach(causes::add);
    }

    private List<double[]> hitsFrom(double[] run, int[] draws, int passes) {
        return scan(run, draws, passes, new ArrayList<>()).stream()
                .limit(ROUND)
                .map(hit -> hit.in(run))
                .toList();
    }

    /** For a single draw that there are no runs left to shrink. */
    private Cause likeLast(Cause hit) {
        Cause last = causes.isEmpty() ? hit : causes.get(causes.size() - 1);
        return new Cause(hit.draws(), new double[] {Math.copySign(last.bounds()[0], hit.bounds()[0])}, last.gap());
    }

    /** By bisection along a few random rays. */
    private double width() {
        int bisections = 8;
        if (runs + RAYS * (bisections + 1) > allowance) {
            return 0;
        }
        ContinuousSampler normal = PerformanceFunction.normal(seed.child("rays"));
        List<double[]> rays = Stream.generate(() -> system.draw(normal, 1))
                .limit(RAYS)
                .map(ray -> Vectors.scaled(ray, Math.sqrt(ray.length) / Vectors.norm(ray)))
                .toList();
        double[] outer = Vectors.tabulate(RAYS, ray -> WIDEST);
        if (!Arrays.stream(heights(RAYS, ray -> Vectors.scaled(rays.get(ray), WIDEST)))
                .allMatch(height -> height >= level)) {
            return 0;
        }
        for (int k = 1; k <= bisections; k++) {
            double step = WIDEST / (1 << k);
            double[] heights = heights(RAYS, ray -> Vectors.scaled(rays.get(ray), outer[ray] - step));
            Arrays.setAll(outer, ray -> heights[ray] >= level ? outer[ray] - step : outer[ray]);
        }
        Arrays.sort(outer);
        return outer[RAYS - 1] < 1.6 * outer[0] ? Math.max(1, outer[0]) : 0;
    }

    /**
     * Scouts with more and fewer wild draws take turns, for as long as they find something.
     *
     * @param fresh whether only the draws that are in no known cause are wild. That shows every group of draws before the sets of any are listed
     * @return whether they ceased to find any, and did not run out of runs
     */
    private boolean trySets(int[] wild, boolean fresh) {
        int[] idle = new int[wild.length];
        int sets = 0;
        for (int round = 0;
                Arrays.stream(idle).anyMatch(rounds -> rounds < PATIENCE)
                        && sets < MOST_SETS
                        && runs + 2 * SCOUTS <= allowance;
                round++) {
            int kind = wild.length - 1 - round % wild.length;
            if (idle[kind]++ >= PATIENCE) {
                continue;
            }
            UniformRandomProvider random =
                    seed.child(fresh ? "fresh" : "scouts").child(round).random();
            BitSet used = new BitSet();
            causes.stream()
                    .filter(any -> fresh)
                    .flatMapToInt(cause -> Arrays.stream(cause.draws()))
                    .forEach(used::set);
            int[] free = IntStream.range(0, system.dimension())
                    .filter(draw -> !used.get(draw))
                    .toArray();
            if (free.length == 0) {
                return true;
            }
            List<double[]> scouts = Stream.generate(() -> scout(free, Math.min(wild[kind], free.length), fresh, random))
                    .limit(SCOUTS)
                    .toList();
            double[] heights = heights(scouts);
            List<double[]> hits = IntStream.range(0, SCOUTS)
                    .filter(i -> heights[i] >= level)
                    .mapToObj(scouts::get)
                    .sorted(Comparator.comparingDouble(Routes::action))
                    .limit(Math.min(
                            idle[kind] == 1 && sets > 0 ? ROUND : ROUND / 2,
                            1 + (allowance - runs) / LONGEST_REDUCTION))
                    .toList();
            for (Cause cause : reduced(hits)) {
                double[] corner = cause.in(new double[system.dimension()]);
                if (cause.draws().length > 0 && causes.stream().noneMatch(other -> other.holds(corner, SPACING / 2))) {
                    // One set of a large gate is very unlikely, but it has many like it.
                    double likes = cause.sudden()
                            ? Math.max(
                                    1,
                                    NEGLIGIBLE
                                            * CombinatoricsUtils.binomialCoefficientDouble(
                                                    Math.min(LARGEST_GATE, system.dimension()), cause.draws().length)
                                            / NOTABLE)
                            : 1;
                    boolean matters = likes * cause.probability()
                            >= NEGLIGIBLE * Math.max(known, Moments.sum(causes, Cause::probability));
                    (matters ? causes : negligible).add(cause);
                    idle[kind] = matters ? 0 : idle[kind];
                    sets += matters ? 1 : 0;
                }
            }
        }
        return Arrays.stream(idle).allMatch(rounds -> rounds >= PATIENCE);
    }

    /** Some push all their draws the same way. Half of the fresh ones begin as a known set that lacks one member, to find its like. */
    private double[] scout(int[] free, int wild, boolean fresh, UniformRandomProvider random) {
        double[] run = usual.draws().clone();
        List<Cause> sets = fresh
                ? causes.stream().filter(cause -> cause.draws().length > 1).toList()
                : List.of();
        if (!sets.isEmpty() && random.nextBoolean()) {
            Cause known = sets.get(random.nextInt(sets.size()));
            int lacking = random.nextInt(known.draws().length);
            IntStream.range(0, known.draws().length)
                    .filter(k -> k != lacking)
                    .forEach(k ->
                            run[known.draws()[k]] = known.bounds()[k] + Math.copySign(SPACING / 2, known.bounds()[k]));
        }
        int[] chosen = Arrays.stream(new PermutationSampler(random, free.length, wild).sample())
                .map(k -> free[k])
                .toArray();
        double furthest = reach * (0.4 + 0.5 * random.nextDouble());
        double upward = random.nextInt(4) == 0 ? random.nextInt(2) : 0.5;
        for (int draw : chosen) {
            run[draw] = (random.nextDouble() < upward ? 1 : -1) * furthest * (0.6 + 0.4 * random.nextDouble());
        }
        for (Cause cause : Stream.concat(causes.stream(), negligible.stream()).toList()) {
            if (cause.holds(run, 1)) {
                run[cause.draws()[random.nextInt(cause.draws().length)]] = 0;
            }
        }
        for (double[] route : routes) {
            double excess = Vectors.quickDot(run, route) - Routes.action(route);
            for (int k = 0; k < wild && excess > 0; k++) {
                double part = run[chosen[k]] * route[chosen[k]];
                if (part > excess / wild) {
                    excess -= part;
                    run[chosen[k]] = 0;
                }
            }
        }
        return run;
    }

    private List<Cause> reduced(List<double[]> hits) {
        int each = Math.min(LONGEST_REDUCTION, (allowance - runs) / Math.max(1, hits.size()));
        if (each == 0) {
            return Collections.nCopies(hits.size(), Cause.NONE);
        }
        List<Reduced> found =
                workers.results(new Tasks<>(seed.child("reductions").child(runs), hits.size(), 0, REDUCED, i -> {
                    CauseReduction reduction = new CauseReduction(system, level, usual, each, workers);
                    return new Reduced(
                            reduction.of(hits.get(i), draw -> sizes[draw] > 0 ? sizes[draw] : lastSize),
                            reduction.runs());
                }));
        for (Reduced one : found) {
            runs += one.runs;
            for (int k = 0; k < one.cause.draws().length; k++) {
                lastSize = Math.abs(one.cause.bounds()[k]);
                sizes[one.cause.draws()[k]] = lastSize;
            }
        }
        return found.stream().map(Reduced::cause).toList();
    }

    private double[] heights(List<double[]> some) {
        return heights(some.size(), some::get);
    }

    private double[] heights(int count, IntFunction<double[]> run) {
        int batch = system.batch();
        IntFunction<double[]> task = part -> system.ofUnlikely(
                IntStream.range(part * batch, Math.min(count, (part + 1) * batch))
                        .mapToObj(run)
                        .toList(),
                workers);
        List<double[]> parts = workers.results(new Tasks<>(
                seed.child("heights").child(runs),
                Math.floorDiv(count - 1, batch) + 1,
                0,
                PerformanceFunction.HEIGHTS,
                task));
        runs += count;
        double[] heights = Vectors.joined(parts, part -> part);
        for (int part = 0; part < parts.size(); part++) {
            // One run that raises an exception takes its whole batch with it.
            int first = part * batch;
            int size = parts.get(part).length;
            if (size > 1
                    && runs + size <= allowance
                    && Arrays.stream(parts.get(part)).allMatch(Double::isNaN)) {
                for (int i = first; i < first + size; i++) {
                    int own = i;
                    heights[i] = heights(1, only -> run.apply(own))[0];
                }
            }
        }
        return heights;
    }
}
