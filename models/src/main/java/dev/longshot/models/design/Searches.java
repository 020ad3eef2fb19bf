package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import smile.math.MathEx;

/** The searches that a batch of experiments shares. Each is prepared when it is first needed. */
final class Searches {
    /** With an event, runs take turns: the whole density, a threshold's known boundary, and its unknown ones. */
    private static final int CYCLE = 3;

    /** No run is proposed where it would fail with more than this chance, or than it would anywhere. */
    private static final double RISK = 0.25;

    private static final int CHAINS = 100;

    /** Fidelities are compared at this many of the best sites. */
    private static final int COMPARED = 200;

    private final Inputs inputs;
    private final Surrogates fits;
    private final Goal goal;
    private final Weight weight;
    private final Region region;
    private final Seed seed;
    private final Workers workers;
    private final Map<Integer, ThresholdSearch> byBoundary = new HashMap<>();
    private final Map<Integer, GlobalSearch> byOutput = new HashMap<>();

    /** The criterion, and the Gaussians in its weight's mixture. */
    record Weight(Criterion criterion, int components) {}

    /** Some sites, the best first, and the search that found them. */
    record Found(List<Region.Site> sites, Places places) {}

    Searches(Inputs inputs, Surrogates fits, Goal goal, Weight weight, Region region, Seed seed, Workers workers) {
        this.inputs = inputs;
        this.fits = fits;
        this.goal = goal;
        this.weight = weight;
        this.region = region;
        this.seed = seed;
        this.workers = workers;
    }

    /**
     * The place of one run; nothing if the candidates have run out.
     *
     * @param iteration how many runs came after the initial ones
     */
    Optional<Found> next(int iteration, Roster runs, Seed pick) {
        int turn = iteration / CYCLE;
        List<double[]> taken = runs.taken(0);
        double[][] listed = region.listed(taken, pick);
        Optional<Found> found = Optional.empty();
        if (goal.failuresCount()
                && iteration % CYCLE == 0
                && turn % 4 != 0
                && fits.failures().isPresent()) {
            ThresholdSearch edge = search(goal.count());
            found = first(edge.ranked(edge.boundary().best(), listed, ThresholdSearch.Aim.REFINE, pick), taken, false);
        } else if (goal.count() > 0 && iteration % CYCLE != 0) {
            ThresholdSearch.Aim aim = iteration % CYCLE == 1
                    ? ThresholdSearch.Aim.REFINE
                    : turn / goal.count() % 2 == 0 ? ThresholdSearch.Aim.PROBE : ThresholdSearch.Aim.SCEPTICAL;
            ThresholdSearch search = search(turn % goal.count());
            Places places =
                    search.ranked(runs.informed(search.boundary().best(), Response::believing), listed, aim, pick);
            // Where failures count, a probe is also to find them.
            found = first(places, taken, !(goal.failuresCount() && aim == ThresholdSearch.Aim.PROBE));
        }
        int output = (goal.count() > 0 ? turn : iteration) % fits.outputs().size();
        return found.or(() -> first(anywhere(output, runs, listed, pick), taken, true))
                .or(() -> {
                    List<Region.Site> spare = region.spare(taken, 1, pick.random());
                    return Stream.concat(safe(spare, taken), spare.stream())
                            .findFirst()
                            .map(site -> new Found(List.of(site), Places.of(List.of())));
                });
    }

    /** An output without a density has no place that serves it. */
    private Places anywhere(int output, Roster runs, double[][] listed, Seed pick) {
        Fits own = fits.outputs().get(output);
        if (own.labelled() || own.constant()) {
            return Places.of(List.of());
        }
        GlobalSearch search = byOutput.computeIfAbsent(
                output,
                absent -> new GlobalSearch(
                        inputs,
                        own.smooth().unclipped(),
                        weight.criterion,
                        weight.components,
                        seed.child("weight"),
                        workers));
        GaussianProcess informed = runs.informed(search.process(), GaussianProcess::believing);
        return search.ranked(informed.believing(List.of(own.best().clipping().points()), 0), listed, pick);
    }

    private Optional<Found> first(Places places, List<double[]> taken, boolean wary) {
        Stream<Region.Site> sites = region.near(places.ranked(), taken);
        List<Region.Site> open = (wary && fits.failures().isPresent() ? safe(sites.toList(), taken) : sites)
                .limit(fits.setup().choices().length > 0 ? COMPARED : 1)
                .toList();
        return Optional.of(new Found(open, places)).filter(found -> !open.isEmpty());
    }

    private Stream<Region.Site> safe(List<Region.Site> sites, List<double[]> taken) {
        double[] chances =
                fits.chancesOfFailure(sites.stream().map(Region.Site::scaled).toArray(double[][]::new));
        double bearable = Math.max(RISK, 2 * MathEx.min(fits.chancesOfFailure(taken.toArray(double[][]::new))));
        return Arrays.stream(Indices.where(chances.length, i -> chances[i] <= bearable))
                .mapToObj(sites::get);
    }

    /** For a threshold, for a probability's level, or, after those, for the edge of the region where runs fail. */
    private ThresholdSearch search(int index) {
        return byBoundary.computeIfAbsent(index, unused -> {
            Boundary boundary = index == goal.count() ? fits.failures().orElseThrow() : fits.at(threshold(index));
            return ThresholdSearch.of(fits.sampled(), boundary, seed.child("threshold"), workers);
        });
    }

    private double threshold(int index) {
        return index < goal.thresholds().size()
                ? goal.thresholds().get(index)
                : fits.level(goal.probabilities().get(index - goal.thresholds().size()), CHAINS, seed.child("level"));
    }
}
