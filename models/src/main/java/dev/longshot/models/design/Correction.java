package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Replicate;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/**
 * A splitter with one selection, at time 0, for a system whose randomness is its inputs. The surrogate scores many
 * candidates, the black box is run on those that are selected, and their weights undo the favour. The estimate is unbiased
 * however poor the surrogate is, because every candidate keeps some chance.
 *
 * @param boundaries one for each threshold
 */
record Correction(
        Inputs inputs, Fits fits, List<Boundary> boundaries, Goal goal, GaussianMixture proposal, Workers workers) {
    private static final int CANDIDATES_PER_RUN = 20;

    /** The share of the runs that ignore the score. */
    private static final double DEFENSIVE = 0.15;

    /** The score takes the surrogate's deviation to be this many times what it says. */
    private static final double CAUTION = 2;

    /** @param unchecked for each threshold, the part of the estimate for which the surrogate stood in */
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
        Packing<Trial> packing = new Packing<>((packet, trial) -> trial.write(packet), Trial::read, trial -> particles);
        List<Trial> trials = workers.results(
                new Tasks<>(seed, replicates, 1, packing, index -> trial(box, particles, seed.child(index))));
        Tail tail = Tail.of(goal.event(), trials.stream().map(Trial::replicate).toList(), particles);
        List<Estimate> estimates = IntStream.range(0, boundaries.size())
                .mapToObj(level -> judged(tail.estimates().get(level), trials, level))
                .toList();
        return new Tail(estimates, tail.replicates(), 0, List.of());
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

    private Trial trial(BlackBox box, int particles, Seed seed) {
        WeightedSample sample =
                inputs.draw(proposal, CANDIDATES_PER_RUN * particles, seed.child("candidates"), workers);
        Map<GaussianProcess, GaussianProcess.Marginals> known = new HashMap<>();
        List<GaussianProcess.Marginals> seen = boundaries.stream()
                .map(boundary -> known.computeIfAbsent(
                        boundary.process(), process -> process.marginals(sample.points(), workers)))
                .toList();
        double[] chances = chances(sample, seen);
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
        double[] unchecked = new double[levels];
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
                }
            }
        }
        double[] carriers = Vectors.tabulate(levels, j -> sums[j] > 0 ? sums[j] * sums[j] / squares[j] : 0);
        long made = points.stream().filter(inputs::allows).count();
        return new Trial(new Replicate(sums, carriers, made, List.of(), Optional.empty()), unchecked);
    }

    /** Each candidate's chance of being run: its weight times the root of its chance to be an event, which is the optimum. */
    private double[] chances(WeightedSample sample, List<GaussianProcess.Marginals> marginals) {
        double[] chances = new double[sample.size()];
        Arrays.fill(chances, DEFENSIVE / sample.size());
        double[] failing = goal.failuresCount() ? fits.chancesOfFailure(sample.points()) : new double[sample.size()];
        for (int index = 0; index < boundaries.size(); index++) {
            IntToDoubleFunction event =
                    boundaries.get(index).chanceBeyond(goal.side().sign(), marginals.get(index), CAUTION);
            double[] favour = sample.reweighted(i -> Math.sqrt(Math.max(failing[i], event.applyAsDouble(i))))
                    .weights();
            double total = MathEx.sum(favour);
            if (total > Double.MIN_NORMAL) {
                MathEx.axpy((1 - DEFENSIVE) / boundaries.size() / total, favour, chances);
            }
        }
        return MathArrays.normalizeArray(chances, 1);
    }
}
