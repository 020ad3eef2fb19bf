package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.SpaceFilling;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Minimum;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import smile.math.MathEx;

/** The searches that a batch of experiments shares. Each is prepared when it is first needed. */
final class Searches {
    /** With an event, runs take turns: the whole density, a threshold's known boundary, and its unknown ones. */
    private static final int CYCLE = 3;

    /** No run is proposed closer than this to another, where the bounds are 2 apart. */
    private static final double DISTINCT = 1e-4;

    /** Nor where it would fail with more than this chance, or than it would anywhere. */
    private static final double RISK = 0.25;

    private static final int SPARE_PLACES = 200;
    private static final int CHAINS = 100;

    private final Inputs inputs;
    private final Fits fits;
    private final Goal goal;
    private final Criterion criterion;
    private final int components;
    private final Seed seed;
    private final Workers workers;
    private final Map<Integer, ThresholdSearch> byBoundary = new HashMap<>();
    private @Nullable GlobalSearch global;
    private List<double[]> clipped = List.of();

    Searches(Inputs inputs, Fits fits, Goal goal, Criterion criterion, int components, Seed seed, Workers workers) {
        this.inputs = inputs;
        this.fits = fits;
        this.goal = goal;
        this.criterion = criterion;
        this.components = components;
        this.seed = seed;
        this.workers = workers;
    }

    /**
     * The scaled place of one run.
     *
     * @param iteration how many runs came after the initial ones
     * @param taken the places of all runs
     * @param planned those of them without an output
     */
    double[] next(int iteration, List<double[]> taken, List<double[]> planned, Seed pick) {
        int turn = iteration / CYCLE;
        if (goal.failuresCount()
                && iteration % CYCLE == 0
                && turn % 4 != 0
                && fits.failures().isPresent()) {
            List<double[]> ranked = search(goal.count()).ranked(List.of(), ThresholdSearch.Aim.REFINE, pick);
            Optional<double[]> atEdge = distinct(ranked, taken).findFirst();
            if (atEdge.isPresent()) {
                return atEdge.get();
            }
        }
        Optional<double[]> near = Optional.empty();
        if (goal.count() > 0 && iteration % CYCLE != 0) {
            ThresholdSearch.Aim aim = iteration % CYCLE == 1
                    ? ThresholdSearch.Aim.REFINE
                    : turn / goal.count() % 2 == 0 ? ThresholdSearch.Aim.PROBE : ThresholdSearch.Aim.SCEPTICAL;
            List<double[]> ranked = search(turn % goal.count()).ranked(planned, aim, pick);
            // Where failures count, a probe is also to find them.
            near = goal.failuresCount() && aim == ThresholdSearch.Aim.PROBE
                    ? distinct(ranked, taken).findFirst()
                    : safe(ranked, taken);
        }
        return near.or(() -> safe(anywhere(planned, pick), taken)).orElseGet(() -> spare(taken, pick));
    }

    private List<double[]> anywhere(List<double[]> planned, Seed pick) {
        if (global == null) {
            Fit smooth = fits.smooth();
            global = new GlobalSearch(inputs, smooth.unclipped(), criterion, components, seed.child("weight"), workers);
            clipped = List.of(smooth.clipping().points());
        }
        return global.ranked(Stream.concat(planned.stream(), clipped.stream()).toList(), pick);
    }

    private Stream<double[]> distinct(List<double[]> ranked, List<double[]> taken) {
        return ranked.stream()
                .map(inputs::feasible)
                .filter(place -> SpaceFilling.clearance(new double[][] {place}, taken) > DISTINCT);
    }

    private Optional<double[]> safe(List<double[]> ranked, List<double[]> taken) {
        if (fits.failures().isEmpty()) {
            return distinct(ranked, taken).findFirst();
        }
        double[][] places = distinct(ranked, taken).toArray(double[][]::new);
        double[] chances = fits.chancesOfFailure(places);
        double bearable = Math.max(RISK, 2 * MathEx.min(fits.chancesOfFailure(taken.toArray(double[][]::new))));
        int[] safe = Indices.where(places.length, i -> chances[i] <= bearable);
        return Arrays.stream(safe).mapToObj(i -> places[i]).findFirst();
    }

    /** A place far from the others, for when no search has one. */
    private double[] spare(List<double[]> taken, Seed pick) {
        List<double[]> places = Arrays.stream(
                        SpaceFilling.latinHypercube(SPARE_PLACES, inputs.dimension(), pick.random()))
                .map(inputs::feasible)
                .map(place -> new Minimum(place, -SpaceFilling.clearance(new double[][] {place}, taken)))
                .sorted(Comparator.comparingDouble(Minimum::value))
                .map(Minimum::at)
                .toList();
        return safe(places, taken).orElse(places.get(0));
    }

    /** For a threshold, for a probability's level, or, after those, for the edge of the region where runs fail. */
    private ThresholdSearch search(int index) {
        return byBoundary.computeIfAbsent(index, unused -> {
            Boundary boundary = index == goal.count() ? fits.failures().orElseThrow() : fits.at(threshold(index));
            return ThresholdSearch.of(inputs, boundary, seed.child("threshold"), workers);
        });
    }

    private double threshold(int index) {
        if (index < goal.thresholds().size()) {
            return goal.thresholds().get(index);
        }
        Fit best = fits.best();
        double probability = goal.probabilities().get(index - goal.thresholds().size());
        double level = new ProposalSearch(inputs, best.process(), CHAINS, workers)
                .level(goal.side().sign(), probability, seed.child("level"));
        return best.clipping().clamp(best.scale().natural(level));
    }
}
