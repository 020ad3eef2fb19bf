package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Clipping;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.Histogram;
import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Levels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/** What a set of runs shows: a surrogate, and from it the output's density and the event's probabilities. */
public final class Analysis {
    /** The draws of the surrogate for each threshold. The density takes twice as many. */
    private static final int DRAWS = 60_000;

    /** A draw's cost grows with the square of the runs and of the inputs, so there are fewer beyond these. */
    private static final double CHEAP_RUNS = 400;

    private static final double CHEAP_INPUTS = 12;
    private static final int FEWEST_DRAWS = 6_000;

    private static final int CHAINS = 400;
    private static final int ANCHORS = 150;
    private static final int FUNCTIONS = 400;
    private static final int EVENT_DRAWS = 500;
    private static final int PARTS = 16;

    /** The density reaches the quantiles of this many normal deviations, whose tails hold 1e-8. */
    private static final double DENSITY_REACH = 5.6;

    private static final int DENSITY_BINS = 80;

    private final Inputs inputs;
    private final Surrogates fits;
    private final Goal goal;
    private final int draws;
    private final Seed seed;
    private final Workers workers;

    static Analysis of(Inputs inputs, Surrogates fits, Goal goal, Seed seed, Workers workers) {
        double share = Math.min(
                1,
                Math.min(
                        CHEAP_RUNS
                                / fits.outputs().stream()
                                        .mapToInt(own -> own.runs().size())
                                        .sum(),
                        CHEAP_INPUTS / inputs.dimension()));
        return new Analysis(inputs, fits, goal, (int) Math.max(FEWEST_DRAWS, DRAWS * share), seed, workers);
    }

    private Analysis(Inputs inputs, Surrogates fits, Goal goal, int draws, Seed seed, Workers workers) {
        this.inputs = inputs;
        this.fits = fits;
        this.goal = goal;
        this.draws = draws;
        this.seed = seed;
        this.workers = workers;
    }

    /**
     * The draws of the surrogate for each threshold.
     *
     * @return 60,000 by default, and fewer for more than 400 runs or 12 inputs
     */
    public int draws() {
        return draws;
    }

    /**
     * The same with another number of draws of the surrogate. Fewer are quicker, and widen the intervals.
     *
     * @param count draws for each threshold; the density takes twice as many
     * @throws IllegalArgumentException if the count is below 1,000
     */
    public Analysis draws(int count) {
        if (count < 1_000) {
            throw new IllegalArgumentException("an analysis needs at least 1,000 draws, not " + count);
        }
        return new Analysis(inputs, fits, goal, count, seed, workers);
    }

    /** The most likely surrogate. */
    public Surrogate surrogate() {
        return Surrogate.of(inputs, fits, Fits::best);
    }

    /** The surrogate that a threshold's probability comes from. It is another one only if the outputs span many orders. */
    public Surrogate surrogate(double threshold) {
        List<Boundary.Part> parts = fits.at(threshold).parts();
        return Surrogate.of(
                inputs,
                fits,
                own -> parts.stream()
                        .filter(part -> part.fits() == own)
                        .findFirst()
                        .map(Boundary.Part::fit)
                        .orElseGet(own::best));
    }

    /**
     * Sobol's indices of the output, without its scatter.
     *
     * @return one for each input, in their order; none if there is a constraint, since no input can then vary by itself
     */
    public List<Sensitivity> sensitivities() {
        if (inputs.constrained()) {
            return List.of();
        }
        Surrogates.Whole whole = fits.whole(
                fits.outputs().stream().map(own -> List.of(own.forVariance())).toList());
        return new SobolIndices(inputs, whole.responses().get(0), whole.output(), workers).of(seed.child("sobol"));
    }

    /** Roughly the level that the output reaches with a probability, in the event's tail. The estimates at thresholds about it say more. */
    public double level(double probability) {
        return fits.level(probability, CHAINS, seed.child("level"));
    }

    /**
     * The same for other thresholds in the same tail, with no new fit.
     *
     * @throws IllegalArgumentException if one is repeated or not finite
     */
    public Analysis at(List<Double> thresholds) {
        Goal other =
                new Goal(goal.side(), new Event(goal.side(), thresholds).thresholds(), List.of(), goal.failuresCount());
        return new Analysis(inputs, fits, other, draws, seed, workers);
    }

    /**
     * The probability of each of the event's thresholds; none without an event.
     *
     * @return one for each threshold, in the event's order. Its interval holds the surrogate's uncertainty and the
     *     sampling error; its standard error is NaN if the probability is 0
     */
    public List<Estimate> estimates() {
        return goal.thresholds().stream().map(this::estimate).toList();
    }

    /**
     * The event's probabilities from more runs of the black box, which the surrogate steers. They are unbiased whatever its faults. Up to 600 further runs first look for causes where it is sure that nothing happens, and count as set-up. The workers are told of each replicate's runs.
     *
     * @param particles the most runs in each replicate
     * @param replicates independent repeats, whose scatter gives the error
     * @throws NullPointerException if the design has no event
     */
    public Tail corrected(BlackBox box, int particles, int replicates) {
        if (goal.thresholds().isEmpty()) {
            throw new NullPointerException("a correction needs an event");
        }
        Seed own = seed.child("correction");
        List<Boundary> boundaries = goal.thresholds().stream().map(fits::at).toList();
        List<GaussianMixture> parts = new ArrayList<>();
        for (Boundary boundary : boundaries) {
            parts.add(proposal(boundary, goal.side().sign(), own.child("proposal")));
        }
        countedFailures().ifPresent(edge -> parts.add(proposal(edge, 1, own.child("failures"))));
        GaussianMixture all = GaussianMixture.blend(parts).leading(inputs.dimension());
        Boundary rarest = fits.at(Levels.rarest(goal.event()));
        WeightedSample some = inputs.draw(all, FEWEST_DRAWS, own.child("expected"), workers);
        double[] chances = rarest.chancesBeyond(
                goal.side().sign(), some.points(), rarest.best().marginals(some.points(), workers), 1);
        BlackBox target = (point, stream) -> box.output(fits.setup().point(point, 0), stream);
        Tail tail = new Correction(inputs, fits, boundaries, goal, all, some.mass(i -> chances[i]), workers)
                .estimate(target, particles, replicates, own);
        if (inputs.list().stream().allMatch(input -> input.fit().isEmpty()) && !inputs.constrained()) {
            return tail;
        }
        List<Estimate> estimates = tail.estimates().stream()
                .map(estimate -> {
                    Boundary boundary = fits.at(estimate.threshold());
                    WeightedSample sample = drawn(boundary, goal.side().sign(), own);
                    return withInputs(estimate, boundary, sample, means(boundary.best(), sample));
                })
                .toList();
        return new Tail(estimates, tail.replicates(), tail.setupSteps(), tail.rungs());
    }

    /**
     * The output's density, out to tails of 1e-8.
     *
     * @return probability per unit of the output, in about 80 bins or more. It leaves out the probability of a clipped
     * output's floor or cap
     */
    public Density density() {
        Seed own = seed.child("density");
        if (fits.outputs().stream().allMatch(output -> output.labelled() || output.constant())) {
            return new Density(new double[0], new double[0], new double[0], new double[0]);
        }
        List<Response> responses = fits.whole().responses();
        Fit first = fits.outputs().get(0).best();
        OutputScale scale = fits.setup().limits().isPresent() ? new OutputScale(false, 0, 1) : first.scale();
        Clipping clipping = fits.setup().limits().isPresent() ? Clipping.NONE : first.clipping();
        GaussianMixture proposal = proposals(responses.get(0)).everywhere(1e-9, own);
        WeightedSample sample = fits.sampled().draw(proposal, 2 * draws, own.child("draws"), workers);
        double[] means = means(responses.get(0), sample);
        double floor = clipping.floor();
        double least = floor > Double.NEGATIVE_INFINITY ? scale.standardised(floor) : floor;
        double most = scale.standardised(clipping.cap());
        double[] edges = edges(Vectors.map(means, mean -> Math.max(least, Math.min(most, mean))), sample.weights());
        UniformRandomProvider random = own.child("anchors").random();
        // Anchors are spread over the outputs, so that the tails get as many as the bulk.
        double[][] anchors = sample.byRarity(means).thinned(ANCHORS, random).points();
        List<Histogram> histograms = histograms(responses, sample, means, edges, anchors, FUNCTIONS / 2, own);
        int bins = edges.length - 1;
        Density density = new Density(new double[bins], new double[bins], new double[bins], new double[bins]);
        for (int bin = 0; bin < bins; bin++) {
            double from = scale.natural(edges[bin]);
            double to = scale.natural(edges[bin + 1]);
            BinProbability mass = BinProbability.of(histograms, bin + 1, 2 * draws);
            density.values()[bin] = (from + to) / 2;
            density.densities()[bin] = mass.value() / (to - from);
            density.lower()[bin] = mass.lower() / (to - from);
            density.upper()[bin] = mass.upper() / (to - from);
        }
        return density;
    }

    private Estimate estimate(double threshold) {
        Seed own = seed.child(Double.doubleToLongBits(threshold));
        Boundary boundary = fits.at(threshold);
        int sign = goal.side().sign();
        int rare = proposals(boundary.best()).rareSide(boundary.level(), own);
        WeightedSample sample = drawn(boundary, rare, own);
        double[] means = means(boundary.best(), sample);
        BinProbability beyond = beyond(boundary, rare, sample, means, own);
        BinProbability output = rare == sign ? beyond : beyond.complement();
        BinProbability spread = countedFailures()
                .map(edge -> output.plus(failuresBeside(boundary, edge, own.child("failures"))))
                .orElse(output);
        double error = spread.value() > 0 ? spread.error() : Double.NaN;
        double upper = share(Math.max(spread.upper(), ProposalSearch.DEPTH));
        BinProbability ofRare = rare == sign ? spread : beyond;
        List<Doubt> reasons = new SurrogateDiagnostics(fits, goal, threshold, rare, ofRare, sample, means).reasons();
        Estimate estimate = new Estimate(
                threshold, share(spread.value()), error, share(spread.lower()), upper, new Doubts(reasons));
        return withInputs(estimate, boundary, sample, means);
    }

    /** An estimate with the uncertainty of the inputs' law: that of the constraints' probability, and of fitted parameters. */
    private Estimate withInputs(Estimate estimate, Boundary boundary, WeightedSample sample, double[] means) {
        WeightedSample event = sample.reweighted(i -> goal.side().reaches(means[i], boundary.level()) ? 1 : 0)
                .thinned(EVENT_DRAWS, seed.child("event").random());
        double[][] points =
                Vectors.mapRows(event.points(), point -> inputs.natural(Arrays.copyOf(point, inputs.dimension())));
        Estimate feasibility = inputs.feasibility();
        return new LawUncertainty(inputs)
                .widen(
                        inputs.constrained()
                                ? estimate.widened(feasibility.standardError() / feasibility.probability())
                                : estimate,
                        new WeightedSample(points, event.weights()));
    }

    /** The probability that a run fails where the output would not be in the event. */
    private BinProbability failuresBeside(Boundary boundary, Boundary edge, Seed own) {
        WeightedSample all = drawn(edge, 1, own);
        double[] means = means(boundary.best(), all);
        WeightedSample sample = all.reweighted(i -> goal.side().reaches(means[i], boundary.level()) ? 0 : 1);
        return beyond(edge, 1, sample, means(edge.best(), sample), own);
    }

    private Optional<Boundary> countedFailures() {
        return goal.failuresCount() ? fits.failures() : Optional.empty();
    }

    private GaussianMixture proposal(Boundary boundary, int sign, Seed own) {
        return proposals(boundary.best()).beyond(boundary.level(), sign, own);
    }

    private WeightedSample drawn(Boundary boundary, int sign, Seed own) {
        return fits.sampled().draw(proposal(boundary, sign, own), draws, own.child("draws"), workers);
    }

    private BinProbability beyond(Boundary boundary, int sign, WeightedSample sample, double[] means, Seed own) {
        int count = Math.min(sample.size(), Math.max(FEWEST_DRAWS, sample.size() / 4));
        WeightedSample some =
                new WeightedSample(Arrays.copyOf(sample.points(), count), Arrays.copyOf(sample.weights(), count));
        double[][] doubtful = some.reweighted(
                        boundary.best().marginals(some.points(), workers).chanceOfCrossing(boundary.level(), 2))
                .thinned(ANCHORS, own.child("anchors").random())
                .points();
        double[][] anchors = doubtful.length > 0 ? doubtful : Arrays.copyOf(sample.points(), 1);
        double[] edges = {boundary.level()};
        List<Histogram> histograms = histograms(boundary.responses(), sample, means, edges, anchors, FUNCTIONS, own);
        return BinProbability.of(histograms, sign > 0 ? 1 : 0, draws);
    }

    private double[] means(Response response, WeightedSample sample) {
        return Vectors.joined(
                workers.map(
                        PARTS,
                        part -> response.means(Arrays.copyOfRange(
                                sample.points(), part * sample.size() / PARTS, (part + 1) * sample.size() / PARTS))),
                part -> part);
    }

    private List<Histogram> histograms(
            List<Response> plausible,
            WeightedSample sample,
            double[] means,
            double[] edges,
            double[][] anchors,
            int functions,
            Seed own) {
        return plausible.stream()
                .map(response -> Histogram.of(
                        sample, means, edges, response.functions(anchors, functions, own.child("functions")), workers))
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
        return Vectors.of(edges, edge -> edge);
    }

    private ProposalSearch proposals(Response process) {
        return new ProposalSearch(fits.sampled(), process, Math.min(CHAINS, 50 + draws / 100), workers);
    }

    private static double share(double value) {
        return Math.max(0, Math.min(1, value));
    }
}
