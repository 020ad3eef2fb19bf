package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.DataFileException;
import dev.longshot.models.design.Analysis;
import dev.longshot.models.design.Density;
import dev.longshot.models.design.Design;
import dev.longshot.models.design.Runs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.reliability.FailureModes;
import dev.longshot.sampling.internal.reliability.LimitState;
import dev.longshot.sampling.internal.reliability.SurrogateFailureModes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * What a design's runs show, and how that changed as they were added.
 *
 * @param progress from fewer runs to all of them, for the event's thresholds and then for the guesses
 * @param guesses for each probability whose level is wanted, thresholds about that level
 * @param failureModes for the first few of those thresholds
 */
record SurrogateAnalysis(
        Experiments experiments,
        Surrogate surrogate,
        List<Surrogate.Prediction> leftOut,
        List<Step> progress,
        double[][] guesses,
        Map<Double, FailureModes> failureModes) {
    private static final int STEPS = 5;

    /** The earlier steps only show a trend, so they take one draw of the surrogate in this many. */
    private static final int THINNING = 6;

    /** With more runs, or more inputs, a fit takes seconds, so only the last step but one is made. */
    private static final int MANY_RUNS = 500;

    private static final int MANY_INPUTS = 20;
    private static final int EXPLAINED = 4;

    /** The results from the first runs. */
    record Step(int runs, List<Estimate> estimates, Density density) {}

    /**
     * @param answering whether the surrogate's word on the event is wanted; otherwise only its density is
     * @param source what is blamed if the runs cannot be fitted
     * @param reporting gives the workers who will report this much work
     */
    static SurrogateAnalysis of(
            DesignConfig config,
            Experiments experiments,
            boolean answering,
            InputFile source,
            LongFunction<Workers> reporting) {
        Runs all = experiments.runs();
        all.lack().ifPresent(lack -> {
            throw new DataFileException(
                    source.path(), "'" + config.output() + "': " + lack + " (" + experiments.summary() + ")");
        });
        List<Runs> earlier = answering ? earlier(all, config.inputs().dimension()) : List.of();
        Workers workers = reporting.apply(earlier.size() + STEPS);
        Design design = config.design(workers);
        Analysis whole = design.analyse(all, config.seed("analysis"));
        double[][] guesses = answering ? guesses(config, whole, workers) : new double[0][];
        List<Double> thresholds = answering ? config.question().with(guesses) : List.of();
        Function<Analysis, List<Estimate>> estimator = analysis ->
                thresholds.isEmpty() ? List.of() : analysis.at(thresholds).estimates();
        List<Step> progress = new ArrayList<>();
        for (Runs runs : earlier) {
            Analysis analysis = design.analyse(runs, config.seed("analysis")).draws(whole.draws() / THINNING);
            progress.add(new Step(runs.completed().size(), estimator.apply(analysis), analysis.density()));
            workers.done(1);
        }
        Event.Side side = config.question().side();
        double[][] failed = experiments.failed().toArray(double[][]::new);
        List<Estimate> estimates = new ArrayList<>();
        for (Estimate found : estimator.apply(whole)) {
            Estimate estimate =
                    progress.isEmpty() ? found : steady(found, progress.get(progress.size() - 1), estimates.size());
            if (config.box().filter(BlackBoxConfig.Box::noiseless).isPresent()) {
                estimate = noiseless(estimate);
            }
            if (!config.failuresCount()) {
                estimate = clearOfFailures(
                        estimate, side, whole.surrogate(estimate.threshold()).predictAll(failed));
            }
            estimates.add(estimate);
        }
        progress.add(new Step(experiments.completed(), estimates, whole.density()));
        Map<Double, FailureModes> failureModes =
                answering ? failureModes(config, whole, guesses, quiet(workers)) : Map.of();
        Surrogate surrogate = whole.surrogate();
        return new SurrogateAnalysis(experiments, surrogate, surrogate.leaveOneOut(), progress, guesses, failureModes);
    }

    /** The first runs, in growing numbers short of all. */
    private static List<Runs> earlier(Runs all, int dimension) {
        int[] completed = Indices.where(all.size(), i -> Double.isFinite(all.outputs()[i]));
        return IntStream.range(completed.length > MANY_RUNS || dimension > MANY_INPUTS ? STEPS - 1 : 1, STEPS)
                .map(step -> completed.length * step / STEPS)
                .filter(count -> count > dimension + 1)
                .distinct()
                .mapToObj(count -> all.first(completed[count]))
                .filter(Runs::informative)
                .toList();
    }

    private static Map<Double, FailureModes> failureModes(
            DesignConfig config, Analysis whole, double[][] guesses, Workers workers) {
        List<Double> asked = config.question().thresholds();
        List<Double> explained = new ArrayList<>(asked.subList(0, Math.min(EXPLAINED, asked.size())));
        for (double[] near : guesses) {
            if (near.length > 0 && !config.variables().measured().isEmpty()) {
                explained.add(near[near.length / 2]);
            }
        }
        Event.Side side = config.question().side();
        Map<Double, FailureModes> modes = new HashMap<>();
        for (double threshold : explained) {
            LimitState state = limitState(config, whole.surrogate(threshold));
            modes.put(threshold, SurrogateFailureModes.of(state, side, threshold, config.seed("tour"), workers));
        }
        return modes;
    }

    /** For each probability whose level is wanted, thresholds about where the surrogate puts it. */
    static double[][] guesses(DesignConfig config, Analysis analysis, Workers workers) {
        return SurrogateFailureModes.guesses(
                limitState(config, analysis.surrogate()), config.question(), config.seed("guesses"), quiet(workers));
    }

    /** The surrogate's values are no runs, so they are neither counted nor kept. */
    private static Workers quiet(Workers workers) {
        return workers.keeping(Ledger.NONE).reportingTo(amount -> {});
    }

    private static LimitState limitState(DesignConfig config, Surrogate surrogate) {
        return new LimitState(
                config.inputs().dimension(),
                draws -> surrogate.values(
                        draws.stream().map(config.inputs()::point).toArray(double[][]::new)),
                config.inputs()::correlate);
    }

    List<Estimate> estimates() {
        return progress.get(progress.size() - 1).estimates();
    }

    Density density() {
        return progress.get(progress.size() - 1).density();
    }

    /** Those of the runs that were fitted, in the order of the left-out predictions. */
    double[] outputs() {
        return surrogate.runs().outputs();
    }

    /** The root mean square error of predicting each run from the others. */
    double leftOutError() {
        double[] outputs = outputs();
        return Math.sqrt(IntStream.range(0, outputs.length)
                .mapToDouble(i -> Math.pow(outputs[i] - leftOut.get(i).value(), 2))
                .average()
                .orElseThrow());
    }

    /** The same as a share of the outputs' standard deviation. */
    double relativeError() {
        return leftOutError() / Math.sqrt(StatUtils.populationVariance(outputs()));
    }

    /** The share of runs that lie in the 95% interval predicted from the others. */
    double coverage() {
        double[] outputs = outputs();
        IntPredicate covered = i -> leftOut.get(i).lower() <= outputs[i]
                && outputs[i] <= leftOut.get(i).upper();
        return (double) Indices.where(outputs.length, covered).length / outputs.length;
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>(experiments.warnings());
        if (relativeError() > 0.3) {
            warnings.add("the leave-one-out error is " + Numbers.percent(relativeError())
                    + " of the outputs' deviation, so the density is rough; add runs");
        }
        for (double limit : surrogate.limits()) {
            warnings.add("the output is clipped at " + Numbers.brief(limit)
                    + "; the density leaves out the probability of that very value, and the probabilities count it");
        }
        int copies = experiments.completed() - leftOut.size();
        if (copies > 0) {
            warnings.add(copies + " of the runs repeat another in their inputs and their output, and are counted once");
        }
        return warnings;
    }

    /** What a surrogate takes for noise in a black box that has none is detail that it misses. */
    private static Estimate noiseless(Estimate estimate) {
        return estimate.withDoubts(new Doubts(Doubts.of(estimate.doubts()).stream()
                .map(doubt -> doubt.code().equals(DoubtCode.SCATTER.code()) ? Doubt.UNRESOLVED_DETAIL : doubt)
                .toList()));
    }

    private static Estimate steady(Estimate estimate, Step before, int index) {
        Estimate earlier = before.estimates().get(index);
        return earlier.upper() < estimate.lower() || estimate.upper() < earlier.lower()
                ? estimate.doubted(
                        DoubtCode.STILL_MOVING,
                        "the first " + before.runs()
                                + " runs gave an interval that misses this one, so the answer is still moving; add runs")
                : estimate;
    }

    private static Estimate clearOfFailures(Estimate estimate, Event.Side side, List<Surrogate.Prediction> atFailures) {
        long near = atFailures.stream()
                .filter(failure -> side.reaches(failure.lower(), estimate.threshold())
                        || side.reaches(failure.upper(), estimate.threshold()))
                .count();
        return near == 0 || estimate.doubtCodes().contains(DoubtCode.FAILED_RUNS.code())
                ? estimate
                : estimate.doubted(
                        DoubtCode.FAILED_RUNS,
                        near
                                + " of the failed runs lie where the event may be, and only the surrogate speaks for them; find out why they failed");
    }
}
