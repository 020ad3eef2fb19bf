package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Replicate;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Advice;
import dev.longshot.sampling.internal.draws.Causes;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/**
 * A splitter with one selection, at time 0, for a system whose randomness is its inputs. The surrogate scores many
 * candidates, the black box is run on those that are selected, and their weights undo the favour. The estimate is unbiased
 * however poor the surrogate is, because every candidate keeps some chance. That is worth little where the chance is tiny, so the {@link
 * BlindRegion} is searched first, and some runs go to its causes and to widened draws whatever the surrogate says.
 *
 * @param boundaries one for each threshold
 * @param expected roughly the surrogate's own probability of the rarest
 */
record Correction(
        Inputs inputs,
        Surrogates fits,
        List<Boundary> boundaries,
        Goal goal,
        GaussianMixture proposal,
        double expected,
        Workers workers) {
    private static final int CANDIDATES_PER_RUN = 20;

    /** The shares of the runs that ignore the score: any candidates, widened draws, and draws about the blind region's causes. */
    private static final double DEFENSIVE = 0.07;

    private static final double WIDENED = 0.1;
    private static final double FOR_CAUSES = 0.6;

    /** Widened draws lie about this far out. */
    private static final double DISTANCE = 4.5;

    /** Causes in the blind region matter from this share of an estimate, and then need this many effective runs. */
    private static final double NOTABLE = 0.03;

    private static final int FEWEST_BLIND = 15;

    /** The score takes the surrogate's deviation to be this many times what it says. */
    static final double CAUTION = 2;

    /**
     * One replicate.
     *
     * @param unchecked for each threshold, the part of the estimate for which the surrogate stood in; then for each the sum of the weights in the
     *     blind region, and then that of their squares, both of which the releases lack
     */
    private record Trial(Replicate replicate, double[] unchecked) {
        static Trial read(Packet packet) {
            return new Trial(
                    new Replicate(packet.next(), packet.next(), (long) packet.next()[0], List.of(), Optional.empty()),
                    packet.next());
        }

        void write(Packet packet) {
            packet.add(replicate.probabilities())
                    .add(replicate.ancestors())
                    .add((double) replicate.steps())
                    .add(unchecked);
        }
    }

    Tail estimate(BlackBox box, int particles, int replicates, Seed seed) {
        int allowance = BudgetPolicy.blindSearch(inputs.dimension(), particles, replicates);
        Stage.Done<Causes> searched = new BlindRegion(inputs, boundaries, goal)
                .search(box, allowance, seed.child("blind").child(allowance), workers);
        Defence defence = defence(searched.value());
        Packing<Trial> packing = new Packing<>((packet, trial) -> trial.write(packet), Trial::read, trial -> particles);
        List<Trial> trials = workers.results(
                new Tasks<>(seed, replicates, 1, packing, index -> trial(box, defence, particles, seed.child(index))));
        Tail tail = Tail.of(goal.event(), trials.stream().map(Trial::replicate).toList(), particles);
        List<Estimate> estimates = IntStream.range(0, boundaries.size())
                .mapToObj(level -> confirmed(
                        judged(Advice.withNextStep(tail.estimates().get(level), "raise the budget"), trials, level),
                        searched.value(),
                        trials,
                        level))
                .toList();
        return new Tail(estimates, tail.replicates(), searched.steps(), List.of());
    }

    /** The law of the runs that ignore the surrogate, and their share. */
    private record Defence(GaussianMixture law, double share) {}

    /** The causes' share grows with their probability beside the surrogate's own answer. */
    private Defence defence(Causes causes) {
        int size = inputs.dimension();
        double roots = Arrays.stream(causes.probabilities()).map(Math::sqrt).sum();
        double share = FOR_CAUSES * roots / (roots + Math.sqrt(expected) + Double.MIN_NORMAL);
        List<GaussianMixture.Part> parts = new ArrayList<>();
        parts.add(new GaussianMixture.Part(
                WIDENED / (WIDENED + share),
                Normal.isotropic(new double[size], Math.sqrt(1 + DISTANCE * DISTANCE / size))));
        for (int k = 0; k < causes.means().length; k++) {
            double[] widths = causes.widths()[k];
            double[] covariance =
                    Vectors.tabulate(size * size, i -> i % (size + 1) == 0 ? widths[i / size] * widths[i / size] : 0);
            parts.add(new GaussianMixture.Part(
                    share * Math.sqrt(causes.probabilities()[k]) / roots / (WIDENED + share),
                    Normal.of(causes.means()[k], covariance)));
        }
        return new Defence(new GaussianMixture(parts), WIDENED + share);
    }

    private Estimate confirmed(Estimate estimate, Causes causes, List<Trial> trials, int level) {
        ToDoubleFunction<Integer> total = block -> Moments.sum(
                trials,
                trial -> trial.unchecked.length > boundaries.size()
                        ? trial.unchecked[block * boundaries.size() + level]
                        : 0);
        double blind = total.applyAsDouble(1);
        boolean rarest = goal.thresholds().get(level) == Levels.rarest(goal.event());
        boolean notable = blind / trials.size() > NOTABLE * estimate.probability()
                || (rarest && Moments.max(causes.probabilities()) > NOTABLE * estimate.probability());
        if (notable && !(blind * blind / total.applyAsDouble(2) >= FEWEST_BLIND)) {
            return estimate.doubted(
                    DoubtCode.MISSED_ROUTE,
                    "true runs reached it where the surrogate is sure that they cannot, and too few went there to measure that; raise the budget");
        }
        return causes.complete() || estimate.probability() == 0
                ? estimate
                : estimate.doubted(
                        DoubtCode.UNCONFIRMED,
                        "there were too few runs to look where the surrogate is sure that nothing happens; raise the budget");
    }

    private static Estimate judged(Estimate estimate, List<Trial> trials, int level) {
        double unchecked = trials.stream()
                .mapToDouble(trial -> trial.unchecked()[level])
                .average()
                .orElseThrow();
        return unchecked > estimate.standardError()
                ? estimate.doubted(
                        DoubtCode.EXTRAPOLATED,
                        String.format(
                                Locale.ROOT,
                                "%.0f%% of it is the surrogate's word, for runs that failed or lie outside the inputs' bounds; widen the bounds, or find out why runs fail",
                                100 * unchecked / estimate.probability()))
                : estimate;
    }

    private Trial trial(BlackBox box, Defence defence, int particles, Seed seed) {
        GaussianMixture both = GaussianMixture.blend(List.of(proposal, proposal, proposal, defence.law));
        int count = CANDIDATES_PER_RUN * particles;
        double[][] scores = Arrays.stream(
                        both.draw(count, seed.child("candidates").random()))
                .filter(draws -> !inputs.constrained() || inputs.violation(inputs.point(draws)) == 0)
                .toArray(double[][]::new);
        double[] densities = Vectors.of(List.of(scores), both::logDensity);
        Function<GaussianMixture, double[]> ratios =
                law -> Vectors.tabulate(scores.length, i -> Math.exp(law.logDensity(scores[i]) - densities[i]) / count);
        WeightedSample sample = new WeightedSample(
                inputs.scaledFromScores(scores),
                Vectors.scaled(
                        ratios.apply(GaussianMixture.centred(inputs.dimension(), 1)),
                        1 / inputs.feasibility().probability()));
        Map<Response, GaussianProcess.Marginals> known = new HashMap<>();
        List<GaussianProcess.Marginals> seen = boundaries.stream()
                .map(boundary -> known.computeIfAbsent(
                        boundary.best(), response -> response.marginals(sample.points(), workers)))
                .toList();
        List<double[]> beyond = IntStream.range(0, boundaries.size())
                .mapToObj(level -> boundaries
                        .get(level)
                        .chancesBeyond(goal.side().sign(), sample.points(), seen.get(level), CAUTION))
                .toList();
        double[] chances = chances(sample, beyond, ratios.apply(defence.law), defence.share);
        int[] offspring = new WeightedSample(sample.points(), chances)
                .offspring(particles, seed.child("select").random());
        int[] selected = Indices.where(offspring.length, i -> offspring[i] > 0);
        List<double[]> points = Arrays.stream(selected)
                .mapToObj(i -> inputs.natural(sample.points()[i]))
                .toList();
        List<Double> outputs = workers.map(
                selected.length,
                k -> inputs.allows(points.get(k))
                        ? box.output(points.get(k), seed.child("run").child(k))
                        : Double.NaN);
        workers.done(particles);
        int levels = boundaries.size();
        double[] sums = new double[levels];
        double[] squares = new double[levels];
        double[] unchecked = new double[3 * levels];
        for (int k = 0; k < selected.length; k++) {
            int i = selected[k];
            double weight = offspring[i] * sample.weights()[i] / (particles * chances[i]);
            boolean ran = Double.isFinite(outputs.get(k));
            boolean counted = !ran && goal.failuresCount() && inputs.allows(points.get(k));
            for (int level = 0; level < levels; level++) {
                double output = ran ? outputs.get(k) : seen.get(level).means()[i];
                double threshold = ran
                        ? goal.thresholds().get(level)
                        : boundaries.get(level).level();
                if (counted || goal.side().reaches(output, threshold)) {
                    sums[level] += weight;
                    squares[level] += weight * weight;
                    unchecked[level] += ran || counted ? 0 : weight;
                    if (ran && beyond.get(level)[i] < BlindRegion.SURE) {
                        unchecked[levels + level] += weight;
                        unchecked[2 * levels + level] += weight * weight;
                    }
                }
            }
        }
        double[] carriers = Vectors.tabulate(levels, j -> sums[j] > 0 ? sums[j] * sums[j] / squares[j] : 0);
        long made = points.stream().filter(inputs::allows).count();
        return new Trial(new Replicate(sums, carriers, made, List.of(), Optional.empty()), unchecked);
    }

    /** Each candidate's chance of being run: its weight times the root of its chance to be an event, which is the optimum. */
    private double[] chances(WeightedSample sample, List<double[]> beyond, double[] defensive, double share) {
        double[] chances = Vectors.map(defensive, chance -> share * chance + DEFENSIVE / sample.size());
        double[] failing = goal.failuresCount() ? fits.chancesOfFailure(sample.points()) : new double[sample.size()];
        for (double[] event : beyond) {
            double[] favour = sample.reweighted(i -> Math.sqrt(Math.max(failing[i], event[i])))
                    .weights();
            double total = MathEx.sum(favour);
            if (total > Double.MIN_NORMAL) {
                MathEx.axpy((1 - DEFENSIVE - share) / boundaries.size() / total, favour, chances);
            }
        }
        return chances.length == 0 ? chances : MathArrays.normalizeArray(chances, 1);
    }
}
