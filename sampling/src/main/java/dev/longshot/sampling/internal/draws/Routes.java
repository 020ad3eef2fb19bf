package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;

/**
 * Finds every route to an event. With all its draws widened by s, a run takes a route of action S with a chance of about
 * exp(−S/s²). So a few hundred widened runs show all the routes that matter, however far behind one starts. Each run that
 * reaches the event is then the start of a search for an instanton.
 */
final class Routes {
    private static final double[] WIDTHS = {1.4, 2, 2.8, 4, 5.6, 8};
    /** The share of the allowance that each width may take. */
    private static final double SHARE_PER_WIDTH = 0.07;
    /** Draws are widened no further once this many runs have reached the rarest threshold. */
    private static final int ENOUGH_HITS = 60;

    private static final int MOST_THRESHOLDS = 6;
    /** Searches that run side by side. */
    private static final int ROUND = 8;
    /** The search ends once this many starts in a row have found nothing new. */
    private static final int PATIENCE = 48;

    private static final int LONGEST_SEARCH = 300;
    /** Instantons that are nearer than this, in deviations, serve the same runs. */
    private static final double SAME = 0.8;
    /** A route whose action is this much above the least is left out. */
    private static final double NEGLIGIBLE = 9;
    /** A copy at another time is kept if it reaches the event when it is this much stronger. */
    private static final double COPY_MARGIN = 1.15;

    private static final int SLOPES = 40;
    private static final int MOST_CENTRES = 200;
    private static final int MOST_VALUES = 1 << 22;

    private static final Packing<Found> FOUND = new Packing<>(
            (packet, one) -> packet.add(one.draws).add(one.runs),
            packet -> new Found(packet.next(), (int) packet.next()[0]),
            one -> 0);

    /** A widened run, which its seed gives again. */
    private record Scout(Seed seed, double width, double height) {}

    /** @param draws empty if the search failed */
    private record Found(double[] draws, int runs) {}

    private final PerformanceFunction system;
    private final Seed seed;
    private final Workers workers;
    private int runs;

    Routes(PerformanceFunction system, Seed seed, Workers workers) {
        this.system = system;
        this.seed = seed;
        this.workers = workers;
    }

    int runs() {
        return runs;
    }

    /**
     * If the run without any noise lies in the event, there is no instanton, and the draws must be small instead. This then gives the
     * gradients of some plain runs, which span the draws that matter.
     */
    List<double[]> slopesIfCentred(Event event, int allowance) {
        double top = Moments.max(system.levels(event));
        RouteSearch search = new RouteSearch(system, top, top, allowance, workers);
        ContinuousSampler normal = PerformanceFunction.normal(seed.child("slopes"));
        List<double[]> slopes = !search.reaches(new double[system.dimension()])
                ? List.of()
                : Stream.generate(() -> system.draw(normal, 1))
                        .limit(SLOPES)
                        .flatMap(run -> search.uphill(run).stream())
                        .toList();
        runs += search.runs();
        return slopes;
    }

    /** For each of some thresholds that can be reached, its instantons and their copies at other times, the likeliest first. */
    List<List<double[]>> find(Event event, int allowance) {
        double rest = system.ofUnlikely(List.of(new double[system.dimension()]), workers)[0];
        runs++;
        double[] all = Arrays.stream(system.levels(event))
                .filter(level -> !(level <= rest))
                .sorted()
                .toArray();
        if (all.length == 0) {
            return List.of();
        }
        int count = Math.min(MOST_THRESHOLDS, all.length);
        List<Scout> scouts = scout(all[all.length - 1], (int) (SHARE_PER_WIDTH * allowance));
        List<List<double[]>> routes = new ArrayList<>();
        for (int g = 0; g < count; g++) {
            // The rarest goes first: what a threshold out of reach leaves is of use to the others.
            double level = all[all.length - 1 - (count == 1 ? 0 : g * (all.length - 1) / (count - 1))];
            int limit = runs + (allowance - runs) / (count - g);
            Seed key = seed.child("search").child(g);
            routes.add(search(level, rest, scouts, limit, MOST_CENTRES / count, key));
        }
        return routes.stream().filter(found -> !found.isEmpty()).toList();
    }

    private List<Scout> scout(double rarest, int each) {
        List<Scout> scouts = new ArrayList<>();
        int enough = Math.min(ENOUGH_HITS, each / 4 + 1);
        long hits = 0;
        for (int w = 0; w < WIDTHS.length && each > 0 && hits < enough; w++) {
            double width = WIDTHS[w];
            Seed stream = seed.child("scouts").child(w);
            int batch = system.batch();
            IntFunction<double[]> task = part -> {
                List<double[]> draws = IntStream.range(part * batch, Math.min(each, (part + 1) * batch))
                        .mapToObj(i -> system.draw(PerformanceFunction.normal(stream.child(i)), width))
                        .toList();
                return system.ofUnlikely(draws, workers);
            };
            List<double[]> heights =
                    workers.results(new Tasks<>(stream, (each - 1) / batch + 1, 0, PerformanceFunction.HEIGHTS, task));
            for (int i = 0; i < each; i++) {
                scouts.add(new Scout(stream.child(i), width, heights.get(i / batch)[i % batch]));
            }
            hits = scouts.stream().filter(one -> one.height >= rarest).count();
            runs += each;
        }
        return scouts;
    }

    /** @param limit the count of runs at which to stop */
    private List<double[]> search(double level, double rest, List<Scout> scouts, int limit, int room, Seed key) {
        // The least widened hits come first, as their routes' shares are nearest to the true ones. A few misses follow
        // the first round, for a route that no scout took to its end.
        List<Scout> starts = new ArrayList<>(
                scouts.stream().filter(one -> one.height >= level).toList());
        starts.addAll(
                Math.min(ROUND, starts.size()),
                scouts.stream()
                        .filter(one -> one.height < level)
                        .sorted(Comparator.comparingDouble(one -> -one.height))
                        .limit(ROUND)
                        .toList());
        int most = Math.max(2, Math.min(room, MOST_VALUES / system.dimension()));
        int forCopies = system.draws().perStep() > 0 ? Math.min(2 * most, (limit - runs) / 10) : 0;
        List<double[]> centres = new ArrayList<>();
        int lastNew = 0;
        for (int first = 0; first < starts.size() && first - lastNew < PATIENCE; first += ROUND) {
            int offset = first;
            int count = Math.min(ROUND, starts.size() - first);
            int each = Math.min(
                    LONGEST_SEARCH + (system.draws().differentiable() ? 0 : 6 * system.dimension()),
                    (limit - forCopies - runs) / count);
            if (each < (first == 0 ? 4 : 30)) {
                break;
            }
            for (Found found : workers.results(new Tasks<>(key.child(first), count, 0, FOUND, i -> {
                Scout start = starts.get(offset + i);
                RouteSearch search = new RouteSearch(system, level, rest, each, workers);
                double[] draws = system.draw(PerformanceFunction.normal(start.seed), start.width);
                return new Found(search.from(draws, start.height).orElse(new double[0]), search.runs());
            }))) {
                runs += found.runs;
                if (found.draws.length > 0 && isNew(found.draws, centres)) {
                    centres.add(found.draws);
                    lastNew = likely(centres).contains(found.draws) ? first + count : lastNew;
                }
            }
        }
        List<double[]> kept =
                new ArrayList<>(likely(centres).stream().limit(most).toList());
        RouteSearch tester = new RouteSearch(system, level, rest, forCopies, workers);
        for (double[] centre : List.copyOf(kept)) {
            addCopies(centre, kept, most, tester);
        }
        runs += tester.runs();
        return kept;
    }

    /** A barrier can be crossed at almost any time for the same action, so one instanton stands for a whole family. */
    private void addCopies(double[] centre, List<double[]> centres, int most, RouteSearch tester) {
        if (system.draws().perStep() <= 0) {
            return;
        }
        int stride = Math.max(1, system.steps() / 200);
        for (int sign : new int[] {-1, 1}) {
            for (int shift = stride; shift < system.steps() && centres.size() < most; shift += stride) {
                double[] copy = delayed(centre, sign * shift);
                if (isNew(copy, centres)) {
                    if (!tester.reaches(Vectors.scaled(copy, COPY_MARGIN))) {
                        break;
                    }
                    centres.add(copy);
                }
            }
        }
    }

    private double[] delayed(double[] draws, int steps) {
        int first = system.draws().atStart();
        int offset = steps * system.draws().perStep();
        return Vectors.tabulate(
                draws.length,
                i -> i < first ? draws[i] : i - offset >= first && i - offset < draws.length ? draws[i - offset] : 0);
    }

    private static boolean isNew(double[] draws, List<double[]> centres) {
        return centres.stream().allMatch(other -> Vectors.distance(draws, other) > SAME);
    }

    private static List<double[]> likely(List<double[]> centres) {
        double least = centres.stream().mapToDouble(Routes::action).min().orElse(0);
        return centres.stream()
                .filter(centre -> action(centre) <= least + NEGLIGIBLE)
                .sorted(Comparator.comparingDouble(Routes::action))
                .toList();
    }

    static double action(double[] draws) {
        return Vectors.quickDot(draws, draws) / 2;
    }
}
