package dev.longshot.pipeline.internal.design;

import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.reliability.BlackBoxResult;
import dev.longshot.sampling.internal.reliability.FailureModes;
import dev.longshot.sampling.internal.reliability.Level;
import dev.longshot.sampling.internal.reliability.Question;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The answers to a black box's question, by whichever method.
 *
 * @param estimates one for each threshold
 * @param levels one for each probability
 * @param failureModes how some of the thresholds are reached
 * @param replicates a row for each, with a column for each threshold; a surrogate's answer is a single row
 * @param trueRuns those behind the replicates; 0 if the surrogate answers
 */
record ReliabilityAnswer(
        String method,
        List<Estimate> estimates,
        List<Level> levels,
        Map<Double, FailureModes> failureModes,
        double[][] replicates,
        long trueRuns,
        List<Witness> witnesses) {
    /** An empirical law says little of values that fewer measurements than this lie beyond. */
    private static final int FEWEST_MEASUREMENTS = 10;

    /** An input whose mean squared score in the event is below this plays no part in it. */
    private static final double INVOLVED = 1.5;

    static ReliabilityAnswer of(DesignConfig config, DesignStages stages, Optional<SurrogateAnalysis> study) {
        Optional<TailSummary> runs =
                stages.direct().map(direct -> direct.tail().summary()).or(stages::corrected);
        double[][] guesses = stages.direct()
                .map(BlackBoxResult::guesses)
                .orElseGet(() -> study.orElseThrow().guesses());
        List<Estimate> found = runs.map(TailSummary::estimates)
                .orElseGet(() -> study.orElseThrow().estimates());
        Map<Double, FailureModes> failureModes =
                new HashMap<>(study.map(SurrogateAnalysis::failureModes).orElse(Map.of()));
        stages.direct()
                .ifPresent(direct -> IntStream.range(0, found.size())
                        .forEach(i -> failureModes.put(
                                found.get(i).threshold(), direct.failureModes().get(i))));
        Question question = config.question();
        int count = question.thresholds().size();
        List<Estimate> all = found.stream()
                .map(estimate -> measured(config, estimate, failureModes))
                .toList();

        Comparator<Estimate> rarity =
                Comparator.comparingDouble(estimate -> question.side().sign() * estimate.threshold());
        return new ReliabilityAnswer(
                stages.direct()
                        .map(direct -> direct.tail().method())
                        .orElse(runs.isPresent() ? "corrected-design" : "design"),
                all.subList(0, count),
                IntStream.range(0, guesses.length)
                        .mapToObj(p -> Level.of(
                                question.probabilities().get(p),
                                all.stream().sorted(rarity).toList()))
                        .toList(),
                failureModes,
                Arrays.stream(runs.map(TailSummary::replicates).orElseGet(() -> new double[][] {
                            all.stream().mapToDouble(Estimate::probability).toArray()
                        }))
                        .map(row -> Arrays.copyOf(row, count))
                        .toArray(double[][]::new),
                runs.map(TailSummary::steps).orElse(0L),
                stages.direct().map(direct -> direct.tail().evidence().witnesses()).orElse(List.of()).stream()
                        .map(witness -> new Witness(
                                witness.name(),
                                witness.exact(),
                                witness.estimates().subList(0, count),
                                witness.trajectories()))
                        .toList());
    }

    boolean bySurrogate() {
        return method.equals("design");
    }

    Optional<FailureModes> modes(Estimate estimate) {
        return Optional.ofNullable(failureModes.get(estimate.threshold()));
    }

    /** The levels' doubts. */
    List<String> warnings() {
        return levels.stream()
                .flatMap(level -> level.doubts().stream()
                        .map(doubt -> "the level for " + Numbers.probability(level.probability()) + ": " + doubt))
                .toList();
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
