package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Fits a {@link CauseMixture}: first about the causes that were found, and then by the cross-entropy method. It is for one thread. */
final class CauseFit {
    private static final int ROUNDS = 5;

    /** The first shares: of the draws' own law, of widened draws, and of the routes that need many draws. The causes have the rest. */
    private static final double PLAIN_SHARE = 0.05;

    private static final double WIDENED_SHARE = 0.05;
    private static final double ROUTES_SHARE = 0.3;

    /** A part keeps this much of its first share, whatever a sample says. */
    private static final double KEPT = 0.3;

    /** A cause with less than this share of the probability gets no part. Its bounds are for one usual run, so it may be far likelier. */
    private static final double NEGLIGIBLE = 1e-7;

    /** A part is refitted to the runs of which it has this share. */
    private static final double FAINTEST = 0.01;

    /** Sets whose bounds differ by less than this are taken to be of like parts. */
    private static final double ALIKE = 0.15;

    /** The draws that a round holds. */
    private static final int MOST_VALUES = 1 << 23;

    /** The plain and the widened law come first among the shifted ones, and are never refitted. */
    private static final int DEFENSIVE = 2;

    private final PerformanceFunction system;
    private final double[] levels;
    private final Seed seed;
    private final Workers workers;
    private final List<CauseLaw.Forced> forced = new ArrayList<>();
    private final List<CauseLaw.Shifted> shifted = new ArrayList<>();
    private final IdentityHashMap<CauseLaw, Double> firstShares = new IdentityHashMap<>();
    private int runs;

    CauseFit(PerformanceFunction system, Event event, Seed seed, Workers workers) {
        this.system = system;
        this.seed = seed;
        this.workers = workers;
        levels = system.levels(event);
    }

    /**
     * Fits within this many runs.
     *
     * @param found for each of some thresholds
     * @param examples for some thresholds, runs that another method took to them
     */
    Stage.Done<CauseMixture.Parts> of(
            List<CauseSearch.Found> found, Optional<Mixture> routes, double[][][] examples, int allowance) {
        List<Cause> all = found.stream().flatMap(one -> one.causes().stream()).toList();
        double rarity =
                -2 * StrictMath.log(all.isEmpty() ? 1e-6 : Math.min(0.01, Moments.sum(all, Cause::probability)));
        add(widened(1), PLAIN_SHARE);
        add(widened(Math.sqrt(1 + rarity / system.dimension())), WIDENED_SHARE);
        List<double[]> centres = routes.isPresent() ? List.of() : centres(examples, allowance / 3);
        centres.forEach(centre ->
                add(CauseLaw.Shifted.of(centre, Vectors.map(centre, any -> 1)), ROUTES_SHARE / centres.size()));
        for (CauseSearch.Found one : found) {
            about(one, (1 - PLAIN_SHARE - WIDENED_SHARE - ROUTES_SHARE) / found.size());
        }
        double[] first = MathArrays.normalizeArray(
                DoubleStream.concat(
                                Stream.<CauseLaw>concat(forced.stream(), shifted.stream())
                                        .mapToDouble(law -> Objects.requireNonNull(firstShares.get(law))),
                                routes.stream().mapToDouble(any -> ROUTES_SHARE))
                        .toArray(),
                1);
        CauseMixture.Parts parts =
                new CauseMixture.Parts(forced, shifted, routes.orElse(null), first, new double[levels.length]);
        List<Cause> sudden = all.stream().filter(Cause::sudden).toList();
        int each = Math.min((allowance - runs) / ROUNDS, MOST_VALUES / system.dimension());
        for (int round = 0; round < ROUNDS && each > 0; round++) {
            parts = refitted(parts, first, sudden, each, seed.child(round));
            runs += each;
        }
        return new Stage.Done<>(parts, (long) runs * system.steps());
    }

    /** Where no routes are known: the mean of another method's runs, and an instanton by finite differences. */
    private List<double[]> centres(double[][][] examples, int allowance) {
        List<double[]> centres = new ArrayList<>();
        for (double[][] some : examples) {
            double[] mean = new double[system.dimension()];
            Arrays.stream(some).forEach(run -> Vectors.add(mean, 1.0 / some.length, run));
            if (some.length > 0) {
                centres.add(mean);
            }
        }
        if (allowance > 2 * system.dimension()) {
            double[] start = system.draw(PerformanceFunction.normal(seed.child("instanton")), 0.1);
            double[] rest = workers.ledger()
                    .once(
                            seed.child("rest"),
                            PerformanceFunction.HEIGHTS,
                            () -> system.ofUnlikely(List.of(start), workers));
            RouteSearch search = new RouteSearch(system, Moments.max(levels), rest[0], allowance - 1, workers);
            if (rest[0] < Moments.max(levels)) {
                search.from(start, rest[0]).ifPresent(centres::add);
            }
            runs += 1 + search.runs();
        }
        return centres;
    }

    /** Each cause gets a shifted law and, if it is sharp, a forced one, by the root of its probability; and those that overlap get failure biasing together. */
    private void about(CauseSearch.Found found, double share) {
        double total = Moments.sum(found.causes(), Cause::probability);
        List<Cause> causes = found.causes().stream()
                .filter(cause -> cause.probability() >= NEGLIGIBLE * total)
                .toList();
        double roots = Moments.sum(causes, cause -> Math.sqrt(cause.probability()));
        ToDoubleFunction<Cause> part =
                cause -> share * (0.9 * Math.sqrt(cause.probability()) / roots + 0.1 / causes.size()) / 2;
        for (Cause cause : causes) {

            if (cause.sharp()) {
                add(
                        new CauseLaw.Forced(cause.draws(), cause.bounds(), Vectors.map(cause.bounds(), any -> 1)),
                        part.applyAsDouble(cause));
            }
            found.about(cause).forEach(law -> add(law, part.applyAsDouble(cause)));
        }
        // The sets that were found may part one gate in two. Like bounds show that, and all the sets together are a
        // last resort.
        List<BiPredicate<Cause, Cause>> relations =
                List.of(this::overlap, (one, other) -> overlap(one, other) || alike(one, other), (one, other) -> true);
        relations.stream()
                .flatMap(related -> families(causes, related).stream())
                .distinct()
                .forEach(family -> add(biasing(family), Moments.sum(family, part)));
        if (found.width() > 1) {
            add(widened(found.width()), share);
        }
    }

    /** The sets of several draws, in groups that a relation joins. Each keeps the order of the causes. */
    private static List<List<Cause>> families(List<Cause> causes, BiPredicate<Cause, Cause> related) {
        List<Cause> sets = causes.stream().filter(one -> one.draws().length > 1).toList();
        int[] family = IntStream.range(0, sets.size()).toArray();
        for (int i = 0; i < family.length; i++) {
            for (int j = 0; j < i; j++) {
                int from = family[i];
                int to = family[j];
                if (from != to && related.test(sets.get(i), sets.get(j))) {
                    Arrays.setAll(family, k -> family[k] == from ? to : family[k]);
                }
            }
        }
        return Arrays.stream(family)
                .distinct()
                .mapToObj(own -> IntStream.range(0, family.length)
                        .filter(k -> family[k] == own)
                        .mapToObj(sets::get)
                        .toList())
                .toList();
    }

    /** Whether two sets share a draw, at any step of a run. */
    private boolean overlap(Cause one, Cause other) {
        return Arrays.stream(one.draws())
                .anyMatch(draw -> Arrays.stream(other.draws()).anyMatch(own -> firstAlike(own) == firstAlike(draw)));
    }

    private static boolean alike(Cause one, Cause other) {
        return one.draws().length == other.draws().length
                && Math.abs(Moments.mean(one.bounds()) - Moments.mean(other.bounds())) < ALIKE;
    }

    /** Each draw has the bound of its likeliest set, and as many are forced as such a set has. */
    private CauseLaw.Forced biasing(List<Cause> family) {
        double[] bounds = new double[system.dimension()];
        family.stream()
                .sorted(Comparator.comparingDouble(Cause::probability))
                .forEach(cause -> IntStream.range(0, cause.draws().length)
                        .forEach(k -> bounds[firstAlike(cause.draws()[k])] = cause.bounds()[k]));
        int[] draws = IntStream.range(0, bounds.length)
                .filter(draw -> bounds[firstAlike(draw)] != 0)
                .toArray();
        double members = Moments.sum(family, cause -> cause.probability() * cause.draws().length)
                / Moments.sum(family, Cause::probability);
        return new CauseLaw.Forced(
                draws,
                Vectors.tabulate(draws.length, k -> bounds[firstAlike(draws[k])]),
                Vectors.tabulate(draws.length, k -> Math.min(0.8, members / draws.length)));
    }

    /** The same draw of the first step. */
    private int firstAlike(int draw) {
        int first = system.draws().atStart();
        return draw < first || system.draws().perStep() == 0
                ? draw
                : first + (draw - first) % system.draws().perStep();
    }

    private CauseLaw.Shifted widened(double width) {
        return CauseLaw.Shifted.of(new double[system.dimension()], Vectors.tabulate(system.dimension(), any -> width));
    }

    private void add(CauseLaw law, double share) {
        firstShares.put(law, share);
        if (law instanceof CauseLaw.Forced own) {
            forced.add(own);
        } else {
            shifted.add((CauseLaw.Shifted) law);
        }
    }

    /** Expectation-maximisation towards a sample of the event, in which the thresholds count the same, unless few runs carry one. */
    private CauseMixture.Parts refitted(
            CauseMixture.Parts parts, double[] first, List<Cause> sudden, int count, Seed stream) {
        CauseMixture mixture = new CauseMixture(parts);
        UniformRandomProvider random = stream.random();
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
        List<double[]> draws =
                Stream.generate(() -> system.draw(normal, 1)).limit(count).toList();
        double[] ratios = Vectors.of(draws, run -> StrictMath.exp(mixture.shape(run, random)[0]));
        double[] heights =
                workers.ledger().once(stream, PerformanceFunction.HEIGHTS, () -> system.ofUnlikely(draws, workers));
        List<double[]> samples = new ArrayList<>();
        double[] unwarned = new double[levels.length];
        double[] suddenly =
                Vectors.of(draws, run -> sudden.stream().anyMatch(cause -> cause.holds(run, 1)) ? 1.0 / count : 0);
        for (int level = 0; level < levels.length; level++) {
            double height = levels[level];
            double[] beyond = Vectors.tabulate(count, i -> heights[i] >= height ? ratios[i] : 0);
            samples.add(Moments.clipped(beyond));
            unwarned[level] = Vectors.dot(beyond, suddenly);
        }
        double[] weights = new double[count];
        double mean = Moments.sum(samples, Moments::effectiveCount) / levels.length;
        samples.forEach(sample -> Vectors.add(weights, Math.min(mean, 10 * Moments.effectiveCount(sample)), sample));
        return refitted(parts, mixture, first, draws, weights, unwarned);
    }

    private CauseMixture.Parts refitted(
            CauseMixture.Parts parts,
            CauseMixture mixture,
            double[] first,
            List<double[]> draws,
            double[] weights,
            double[] unwarned) {
        List<List<double[]>> owned = Stream.<List<double[]>>generate(ArrayList::new)
                .limit(first.length)
                .toList();
        List<DoubleStream.Builder> portions =
                Stream.generate(DoubleStream::builder).limit(first.length).toList();
        double[] mass = Vectors.scaled(parts.shares(), Math.max(20, first.length));
        for (int i = 0; i < weights.length; i++) {
            double[] owners = weights[i] > 0
                    ? Vectors.scaled(mixture.densities(draws.get(i)).relative(), 1.0 / first.length)
                    : new double[0];
            for (int j = 0; j < owners.length; j++) {
                mass[j] += weights[i] * owners[j];
                if (owners[j] > FAINTEST) {
                    owned.get(j).add(draws.get(i));
                    portions.get(j).add(weights[i] * owners[j]);
                }
            }
        }
        int fixed = parts.forced().size();
        List<CauseLaw> laws = IntStream.range(0, mixture.laws().size())
                .mapToObj(j -> j >= fixed && j < fixed + DEFENSIVE
                        ? mixture.laws().get(j)
                        : mixture.laws()
                                .get(j)
                                .refitted(owned.get(j), portions.get(j).build().toArray()))
                .toList();
        return new CauseMixture.Parts(
                laws.subList(0, fixed).stream().map(CauseLaw.Forced.class::cast).toList(),
                laws.subList(fixed, laws.size()).stream()
                        .map(CauseLaw.Shifted.class::cast)
                        .toList(),
                parts.routes(),
                Vectors.less(MathArrays.normalizeArray(mass, 1 - KEPT), -KEPT, first),
                unwarned);
    }
}
