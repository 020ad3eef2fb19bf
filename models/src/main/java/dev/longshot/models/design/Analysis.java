package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Histogram;
import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.gp.Realisations;
import dev.longshot.models.internal.math.Mixture;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;

/** What a set of runs shows: a surrogate, and from it the output's density and the event's probabilities. */
public final class Analysis {
    /** Another kernel counts as plausible, and widens the intervals, within this much of the best log likelihood. */
    private static final double PLAUSIBLE = 3;

    /** The draws of the surrogate for each threshold. The density takes twice as many. */
    static final int DRAWS = 60_000;

    private static final int CHAINS = 400;
    private static final int ANCHORS = 150;
    private static final int FUNCTIONS = 400;

    /** The density reaches the quantiles of this many normal deviations, whose tails hold 1e-8. */
    private static final double DENSITY_REACH = 5.6;

    private static final int DENSITY_BINS = 80;

    private final Inputs inputs;
    private final List<Fit> fits;
    private final @Nullable Event event;
    private final int draws;
    private final Seed seed;
    private final Workers workers;

    Analysis(Inputs inputs, List<Fit> fits, @Nullable Event event, int draws, Seed seed, Workers workers) {
        this.inputs = inputs;
        this.draws = draws;
        this.fits = fits.stream()
                .filter(fit -> fit.cost() <= fits.get(0).cost() + PLAUSIBLE)
                .toList();
        this.event = event;
        this.seed = seed;
        this.workers = workers;
    }

    /**
     * The same with another number of draws of the surrogate. Fewer are quicker, and widen the intervals.
     *
     * @param count draws for each threshold, 60,000 by default; the density takes twice as many
     * @throws IllegalArgumentException if the count is below 1,000
     */
    public Analysis draws(int count) {
        if (count < 1_000) {
            throw new IllegalArgumentException("an analysis needs at least 1,000 draws, not " + count);
        }
        return new Analysis(inputs, fits, event, count, seed, workers);
    }

    /** The most likely surrogate. */
    public Surrogate surrogate() {
        return new Surrogate(inputs.axes(), best(), scale());
    }

    /**
     * The probability of each of the event's thresholds; none without an event.
     *
     * @return one for each threshold, in the event's order. Its interval holds the surrogate's uncertainty and the
     *     sampling error; its standard error is NaN if the probability is 0
     */
    public List<Estimate> estimates() {
        Event wanted = event;
        return wanted == null
                ? List.of()
                : wanted.thresholds().stream()
                        .map(threshold -> estimate(wanted.side(), threshold))
                        .toList();
    }

    /**
     * The event's probabilities from more runs of the black box, which the surrogate steers. They are unbiased whatever its
     * faults. The workers are told of each replicate's runs.
     *
     * @param particles the most runs in each replicate
     * @param replicates independent repeats, whose scatter gives the error
     * @throws NullPointerException if the design has no event
     */
    public Tail corrected(BlackBox box, int particles, int replicates) {
        Event wanted = Objects.requireNonNull(event, "a correction needs an event");
        Seed own = seed.child("correction");
        Mixture proposal = Mixture.blend(wanted.thresholds().stream()
                .map(threshold -> proposals()
                        .beyond(scale().standardised(threshold), wanted.side().sign(), own.child("proposal")))
                .toList());
        return new Correction(inputs, fits.get(0), wanted, proposal, workers).estimate(box, particles, replicates, own);
    }

    /**
     * The output's density, out to tails of 1e-8.
     *
     * @return probability per unit of the output, in about 80 bins or more
     */
    public Density density() {
        Seed own = seed.child("density");
        WeightedSample sample = inputs.draw(proposals().everywhere(1e-9, own), 2 * draws, own.child("draws"), workers);
        double[] means = best().means(sample.points());
        double[] edges = edges(means, sample.weights());
        UniformRandomProvider random = own.child("anchors").random();
        // Anchors are spread over the outputs, so that the tails get as many as the bulk.
        double[][] anchors = sample.byRarity(means).thinned(ANCHORS, random).points();
        List<Histogram> histograms = histograms(sample, edges, anchors, FUNCTIONS / 2, own);
        int bins = edges.length - 1;
        Density density = new Density(new double[bins], new double[bins], new double[bins], new double[bins]);
        for (int bin = 0; bin < bins; bin++) {
            double from = scale().natural(edges[bin]);
            double to = scale().natural(edges[bin + 1]);
            BinProbability mass = BinProbability.of(histograms, bin + 1, sample.size());
            density.values()[bin] = (from + to) / 2;
            density.densities()[bin] = mass.value() / (to - from);
            density.lower()[bin] = mass.lower() / (to - from);
            density.upper()[bin] = mass.upper() / (to - from);
        }
        return density;
    }

    private Estimate estimate(Event.Side side, double threshold) {
        Seed own = seed.child(Double.doubleToLongBits(threshold));
        double level = scale().standardised(threshold);
        int rare = proposals().rareSide(level, own);
        WeightedSample sample = inputs.draw(proposals().beyond(level, rare, own), draws, own.child("draws"), workers);
        GaussianProcess.Marginals seen = best().marginals(sample.points(), workers);
        double[][] anchors = sample.reweighted(seen.chanceOfCrossing(level, 2))
                .thinned(ANCHORS, own.child("anchors").random())
                .points();
        BinProbability beyond = BinProbability.of(
                histograms(
                        sample,
                        new double[] {level},
                        anchors.length > 0 ? anchors : Arrays.copyOf(sample.points(), 1),
                        FUNCTIONS,
                        own),
                rare > 0 ? 1 : 0,
                draws);
        BinProbability spread = rare == side.sign() ? beyond : beyond.complement();
        return new Estimate(
                threshold,
                share(spread.value()),
                spread.value() > 0 ? spread.error() : Double.NaN,
                share(spread.lower()),
                share(Math.max(spread.upper(), ProposalSearch.DEPTH)),
                new SurrogateDiagnostics(best(), level, rare, beyond, sample, seen.means()).reasons());
    }

    private List<Histogram> histograms(
            WeightedSample sample, double[] edges, double[][] anchors, int functions, Seed own) {
        return fits.stream()
                .map(Fit::process)
                .map(process -> Histogram.of(
                        sample,
                        edges,
                        process,
                        new Realisations(process, anchors, functions, own.child("functions")),
                        workers))
                .toList();
    }

    /** Quantiles at equal steps of the normal score, with wide gaps between them divided. */
    private static double[] edges(double[] means, double[] weights) {
        double[] sorted = means.clone();
        double[] masses = MathArrays.normalizeArray(weights, 1);
        MathArrays.sortInPlace(sorted, masses);
        List<Double> quantiles = new ArrayList<>();
        double below = 0;
        int index = 0;
        for (int edge = 0; edge <= DENSITY_BINS; edge++) {
            double wanted = Normal.STANDARD.cumulativeProbability(DENSITY_REACH * (2.0 * edge / DENSITY_BINS - 1));
            while (index < sorted.length - 1 && below + masses[index] < wanted) {
                below += masses[index++];
            }
            quantiles.add(sorted[index]);
        }
        double usual = (sorted[index] - quantiles.get(0)) / DENSITY_BINS;
        List<Double> edges = new ArrayList<>(List.of(quantiles.get(0)));
        for (double quantile : quantiles) {
            double last = edges.get(edges.size() - 1);
            // At the end of a bounded output the quantiles crowd together, far closer than the surrogate is accurate.
            int parts = quantile - last < usual / 20 ? 0 : (int) Math.max(1, (quantile - last) / usual);
            IntStream.rangeClosed(1, parts).forEach(part -> edges.add(last + (quantile - last) * part / parts));
        }
        return edges.stream().mapToDouble(edge -> edge).toArray();
    }

    private ProposalSearch proposals() {
        return new ProposalSearch(inputs, best(), Math.min(CHAINS, 50 + draws / 100), workers);
    }

    private GaussianProcess best() {
        return fits.get(0).process();
    }

    private OutputScale scale() {
        return fits.get(0).scale();
    }

    private static double share(double value) {
        return Math.max(0, Math.min(1, value));
    }
}
