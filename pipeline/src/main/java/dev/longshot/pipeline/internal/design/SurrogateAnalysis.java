package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.DataFileException;
import dev.longshot.models.design.Analysis;
import dev.longshot.models.design.Density;
import dev.longshot.models.design.Sensitivity;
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
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What a design's runs show, and how that changed as they were added.
 *
 * @param progress from fewer runs to all of them, for the event's thresholds and then for the guesses
 * @param guesses for each probability whose level is wanted, thresholds about that level
 * @param failureModes for the first few of those thresholds
 */
public record SurrogateAnalysis(
        Experiments experiments,
        Surrogate surrogate,
        LeftOutRuns leftOut,
        List<Step> progress,
        double[][] guesses,
        Map<Double, FailureModes> failureModes,
        List<Sensitivity> sensitivities) {
    private static final int STEPS = 5;

    /** The earlier steps only show a trend, so they take one draw of the surrogate in this many. */
    private static final int THINNING = 6;

    /** With more runs, or more inputs, a fit takes seconds, so only the last step but one is made. */
    private static final int MANY_RUNS = 500;

    private static final int MANY_INPUTS = 20;
    private static final int EXPLAINED = 4;
    private static final int TREND_DRAWS = 2_000;
    private static final Density NO_DENSITY = new Density(new double[0], new double[0], new double[0], new double[0]);

    /** The probabilities of the guesses at a level, as multiples of the wanted one. */
    private static final double[] MULTIPLES = {5, 2, 1, 0.5, 0.2};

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
        experiments.lack().ifPresent(lack -> {
            String words = experiments.warnings().stream()
                    .filter(warning -> warning.contains("has no numbers"))
                    .map("; "::concat)
                    .collect(Collectors.joining());
            throw new DataFileException(
                    source.path(), "'" + config.output() + "': " + lack + " (" + experiments.summary() + ")" + words);
        });
        List<Experiments> earlier = answering ? earlier(experiments) : List.of();
        Workers workers = reporting.apply(earlier.size() + STEPS);
        Analysis whole = analysis(experiments, workers);
        double[][] guesses = answering ? guesses(config, whole, workers) : new double[0][];
        List<Double> thresholds = answering ? config.question().with(guesses) : List.of();
        List<Step> progress = new ArrayList<>(workers.map(earlier.size(), step -> {
            // The last of them can raise a doubt, and the others only show a trend.
            Analysis analysis = analysis(earlier.get(step), workers)
                    .draws(step == earlier.size() - 1 ? whole.draws() / THINNING : TREND_DRAWS);
            Step found = new Step(
                    earlier.get(step).completed(),
                    estimates(analysis, thresholds),
                    analysis.draws(TREND_DRAWS).density());
            workers.done(1);
            return found;
        }));
        Optional<Step> before = progress.stream().reduce((one, next) -> next);
        progress.add(new Step(
                experiments.completed(),
                judged(experiments, whole, estimates(whole, thresholds), before),
                whole.density()));
        Surrogate surrogate = whole.surrogate();
        Map<Double, FailureModes> failureModes =
                answering && plain(config, surrogate) ? failureModes(config, whole, guesses, quiet(workers)) : Map.of();
        return new SurrogateAnalysis(
                experiments,
                surrogate,
                LeftOutRuns.of(surrogate),
                progress,
                guesses,
                failureModes,
                whole.sensitivities());
    }

    /** Whether a precision was asked for, and the report of some runs would give it. */
    public static boolean precise(Experiments experiments, Workers reporting) {
        DesignConfig config = experiments.config();
        if (config.layout().precision().isEmpty() || experiments.lack().isPresent()) {
            return false;
        }
        Workers workers = quiet(reporting);
        List<Double> thresholds = config.question().thresholds();
        Analysis whole = analysis(experiments, workers);
        List<Estimate> estimates = estimates(whole, thresholds);
        if (!precise(config, judged(experiments, whole, estimates, Optional.empty()))) {
            return false;
        }
        Optional<Step> before = earlier(experiments).stream()
                .reduce((one, next) -> next)
                .map(some -> new Step(
                        some.completed(),
                        estimates(analysis(some, workers).draws(whole.draws() / THINNING), thresholds),
                        NO_DENSITY));
        return precise(config, judged(experiments, whole, estimates, before));
    }

    /** Whether some estimates are all reliable, with intervals within the precision that was asked for. */
    static boolean precise(DesignConfig config, List<Estimate> estimates) {
        double share = config.layout().precision().orElseThrow();
        return estimates.stream()
                .allMatch(estimate -> estimate.reliable()
                        && Math.max(
                                        estimate.upper() - estimate.probability(),
                                        estimate.probability() - estimate.lower())
                                <= share * estimate.probability());
    }

    private static Analysis analysis(Experiments experiments, Workers workers) {
        return experiments
                .config()
                .design(workers)
                .analyse(experiments.observations(), experiments.config().seed("analysis"));
    }

    private static List<Estimate> estimates(Analysis analysis, List<Double> thresholds) {
        return thresholds.isEmpty() ? List.of() : analysis.at(thresholds).estimates();
    }

    /** Some estimates, with the doubts that only the earlier runs, the failed ones and the configuration can raise. */
    private static List<Estimate> judged(
            Experiments experiments, Analysis whole, List<Estimate> found, Optional<Step> before) {
        DesignConfig config = experiments.config();
        double[][] failed = experiments.failed().toArray(double[][]::new);
        List<Estimate> estimates = new ArrayList<>();
        for (Estimate one : found) {
            Estimate estimate = before.isEmpty() ? one : steady(one, before.get(), estimates.size());
            if (config.box().filter(BlackBoxConfig.Box::noiseless).isPresent()) {
                estimate = noiseless(estimate);
            }
            if (!config.failuresCount()) {
                estimate = clearOfFailures(
                        estimate,
                        config.question().side(),
                        whole.surrogate(estimate.threshold()).predictAll(failed));
            }
            estimates.add(estimate);
        }
        return estimates;
    }

    /** Whether the event is a smooth function's crossing, under the inputs' whole law, as design points need it to be. */
    private static boolean plain(DesignConfig config, Surrogate surrogate) {
        return !config.scattered() && !config.inputs().constrained() && !surrogate.classifies();
    }

    /** The first runs, in growing numbers short of all. */
    private static List<Experiments> earlier(Experiments all) {
        int dimension = all.config().inputs().dimension();
        double[] outputs = all.runs().outputs();
        int[] completed = Indices.where(outputs.length, i -> Double.isFinite(outputs[i]));
        return IntStream.range(completed.length > MANY_RUNS || dimension > MANY_INPUTS ? STEPS - 1 : 1, STEPS)
                .map(step -> completed.length * step / STEPS)
                .filter(count -> count > dimension + 1)
                .distinct()
                .mapToObj(count -> all.first(completed[count]))
                .filter(some -> some.lack().isEmpty())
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
        if (!plain(config, analysis.surrogate())) {
            return config.question().probabilities().stream()
                    .map(wanted -> Arrays.stream(MULTIPLES)
                            .map(multiple -> analysis.level(multiple * wanted / (1 + (multiple - 1) * wanted)))
                            .distinct()
                            .toArray())
                    .toArray(double[][]::new);
        }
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

    List<String> warnings() {
        List<String> warnings = new ArrayList<>(experiments.warnings());
        DesignConfig config = experiments.config();
        if (leftOut.relativeError() > 0.3
                && !surrogate.classifies()
                && !config.scattered()
                && !config.outputs().erring()) {
            warnings.add("the leave-one-out error is " + Numbers.percent(leftOut.relativeError())
                    + " of the outputs' deviation, so the density is rough; add runs");
        }
        for (double limit : surrogate.limits()) {
            warnings.add("the output is clipped at " + Numbers.brief(limit)
                    + "; the density leaves out the probability of that very value, and the probabilities count it");
        }
        int copies = experiments.completed() - leftOut.outputs().length;
        if (copies > 0
                && config.variables().fidelity().isEmpty()
                && config.outputs().separate().isEmpty()) {
            warnings.add(copies + " of the runs repeat another in their inputs and their output, and are counted once");
        }
        if (config.layout().precision().isPresent()
                && !precise(
                        config,
                        estimates()
                                .subList(
                                        0,
                                        Math.min(
                                                estimates().size(),
                                                config.question().thresholds().size())))) {
            warnings.add("the runs have not reached design.precision; add more");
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
