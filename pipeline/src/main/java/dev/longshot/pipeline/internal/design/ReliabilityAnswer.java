package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.reliability.BlackBoxResult;
import dev.longshot.sampling.internal.reliability.FailureModes;
import dev.longshot.sampling.internal.reliability.Level;
import dev.longshot.sampling.internal.reliability.Question;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The answers to a black box's question, by whichever method.
 *
 * @param estimates one for each threshold
 * @param levels one for each probability
 * @param failureModes how some of the thresholds are reached
 * @param replicates a row for each, with a column for each threshold; a surrogate's answer is a single row
 * @param trueRuns those behind the replicates; 0 if the surrogate answers
 * @param study absent if no surrogate was fitted
 */
record ReliabilityAnswer(
        String method,
        List<Estimate> estimates,
        List<Level> levels,
        Map<Double, FailureModes> failureModes,
        double[][] replicates,
        long trueRuns,
        List<Witness> witnesses,
        Optional<SurrogateAnalysis> study) {
    /** An empirical law says little of values that fewer measurements than this lie beyond. */
    private static final int FEWEST_MEASUREMENTS = 10;

    /** An input whose mean squared score in the event is below this plays no part in it. */
    private static final double INVOLVED = 1.5;

    static ReliabilityAnswer of(DesignConfig config, DesignStages stages, Optional<SurrogateAnalysis> study) {
        Question question = config.question();
        int count = question.thresholds().size();
        Optional<TailSummary> runs = stages.direct()
                .map(direct -> withInputs(config.inputs(), direct))
                .or(stages::corrected);
        List<Estimate> found =
                runs.isPresent() ? runs.get().estimates() : study.orElseThrow().estimates();
        String method = runs.isPresent() ? "corrected-design" : "design";
        Map<Double, FailureModes> failureModes = new HashMap<>();
        study.ifPresent(analysis -> failureModes.putAll(analysis.failureModes()));
        List<Witness> witnesses = new ArrayList<>();
        if (stages.direct().isPresent()) {
            BlackBoxResult direct = stages.direct().get();
            method = direct.tail().method();
            for (int i = 0; i < found.size(); i++) {
                FailureModes modes = direct.failureModes().get(i);
                failureModes.put(
                        found.get(i).threshold(),
                        config.inputs().constrained() ? new FailureModes(List.of(), modes.squares()) : modes);
            }
            for (Witness witness : direct.tail().evidence().witnesses()) {
                List<Estimate> asked = witness.estimates().stream()
                        .limit(count)
                        .map(estimate -> cut(config.inputs(), estimate))
                        .toList();
                witnesses.add(new Witness(witness.name(), witness.exact(), asked, witness.trajectories()));
            }
        }
        List<Estimate> all = found.stream()
                .map(estimate -> measured(config, estimate, failureModes))
                .toList();
        List<Estimate> byRarity = new ArrayList<>(all);
        byRarity.sort(Comparator.comparingDouble(estimate -> question.side().sign() * estimate.threshold()));
        double[][] guesses = stages.direct()
                .map(BlackBoxResult::guesses)
                .orElseGet(() -> study.orElseThrow().guesses());
        List<Level> levels = question.probabilities().stream()
                .limit(guesses.length)
                .map(probability -> Level.of(probability, byRarity))
                .toList();
        double[][] rows =
                runs.map(TailSummary::replicates).orElse(new double[][] {Vectors.of(all, Estimate::probability)});
        double[][] replicates = Vectors.mapRows(rows, row -> Arrays.copyOf(row, count));
        long trueRuns = runs.map(TailSummary::steps).orElse(0L);
        return new ReliabilityAnswer(
                method, all.subList(0, count), levels, failureModes, replicates, trueRuns, witnesses, study);
    }

    boolean bySurrogate() {
        return method.equals("design");
    }

    FailureModes modes(Estimate estimate) {
        return failureModes.getOrDefault(estimate.threshold(), new FailureModes(List.of(), new double[0]));
    }

    /** The levels' doubts. */
    List<String> warnings() {
        return levels.stream()
                .flatMap(level -> level.doubts().stream()
                        .map(doubt -> "the level for " + Numbers.probability(level.probability()) + ": " + doubt))
                .toList();
    }

    /** What true runs found, given the constraints, and with the uncertainty of fitted laws. */
    private static TailSummary withInputs(Inputs inputs, BlackBoxResult direct) {
        TailSummary found = direct.tail().summary();
        List<Estimate> estimates = IntStream.range(0, found.estimates().size())
                .mapToObj(i -> inputs.withLawUncertainty(
                        cut(inputs, found.estimates().get(i)),
                        i < direct.examples().length
                                ? Vectors.mapRows(direct.examples()[i], inputs::point)
                                : new double[0][]))
                .toList();
        return found.with(estimates)
                .withReplicates(Vectors.mapRows(
                        found.replicates(),
                        row -> Vectors.scaled(row, 1 / inputs.feasibility().probability())));
    }

    private static Estimate cut(Inputs inputs, Estimate joint) {
        if (!inputs.constrained()) {
            return joint;
        }
        double share = inputs.feasibility().probability();
        DoubleUnaryOperator given = probability -> Math.min(1, probability / share);
        return new Estimate(
                        joint.threshold(),
                        given.applyAsDouble(joint.probability()),
                        joint.standardError() / share,
                        given.applyAsDouble(joint.lower()),
                        given.applyAsDouble(joint.upper()),
                        joint.doubts())
                .widened(inputs.feasibility().standardError() / share);
    }

    /** A threshold that was not explained is judged by the nearest one that was. */
    private static Estimate measured(DesignConfig config, Estimate estimate, Map<Double, FailureModes> failureModes) {
        double[] squares = failureModes.entrySet().stream()
                .filter(entry -> entry.getValue().squares().length > 0)
                .min(Comparator.comparingDouble(entry -> Math.abs(entry.getKey() - estimate.threshold())))
                .map(entry -> entry.getValue().squares())
                .orElse(new double[0]);
        Estimate judged = estimate;
        for (int j = 0; j < squares.length; j++) {
            String name = config.inputs().list().get(j).name();
            InputsConfig.Measured table = config.variables().measured().get(name);
            if (table != null
                    && !table.fitted()
                    && squares[j] > INVOLVED
                    && table.count() * NormalTail.probability(Math.sqrt(squares[j])) < FEWEST_MEASUREMENTS) {
                judged = judged.doubted(
                        DoubtCode.FEW_MEASUREMENTS,
                        "it rests on the few most extreme measurements of " + name
                                + ", beyond which their law has nothing; fit a law with a tail, such as gumbel or weibull");
            }
        }
        return judged;
    }
}
