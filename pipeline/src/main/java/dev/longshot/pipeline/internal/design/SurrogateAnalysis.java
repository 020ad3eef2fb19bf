package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Analysis;
import dev.longshot.models.design.Density;
import dev.longshot.models.design.Design;
import dev.longshot.models.design.Runs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * What a design's runs show, and how that changed as they were added.
 *
 * @param progress from fewer runs to all of them
 */
record SurrogateAnalysis(
        Experiments experiments, Surrogate surrogate, List<Surrogate.Prediction> leftOut, List<Step> progress) {
    private static final int STEPS = 5;

    /** The earlier steps only show a trend, so they sample the surrogate less. */
    private static final int QUICK_DRAWS = 10_000;

    /** The results from the first runs. */
    record Step(int runs, List<Estimate> estimates, Density density) {}

    /** @param source what is blamed if the runs cannot be fitted */
    static SurrogateAnalysis of(
            DesignConfig config, Experiments experiments, Function<String, RuntimeException> source, Stage.Job job) {
        Runs completed = experiments.runs().completed();
        List<Runs> earlier = IntStream.range(1, STEPS)
                .map(step -> completed.size() * step / STEPS)
                .filter(count -> count > config.inputs().dimension() + 1)
                .distinct()
                .mapToObj(completed::first)
                .filter(Runs::informative)
                .toList();
        Workers workers = job.start(earlier.size() + STEPS);
        Design design = config.design(workers);
        completed.lack().ifPresent(lack -> {
            throw source.apply("'" + config.output() + "': " + lack + " (" + experiments.summary() + ")");
        });
        List<Step> progress = new ArrayList<>();
        for (Runs runs : earlier) {
            Analysis analysis = design.analyse(runs, config.seed("analysis")).draws(QUICK_DRAWS);
            progress.add(new Step(runs.size(), analysis.estimates(), analysis.density()));
            workers.done(1);
        }
        Analysis analysis = design.analyse(completed, config.seed("analysis"));
        Surrogate surrogate = analysis.surrogate();
        List<Estimate> estimates = new ArrayList<>(analysis.estimates());
        List<Surrogate.Prediction> atFailures =
                surrogate.predictAll(experiments.failed().toArray(double[][]::new));
        for (int i = 0; i < estimates.size(); i++) {
            if (!progress.isEmpty()) {
                estimates.set(i, steady(estimates.get(i), progress.get(progress.size() - 1), i));
            }
            estimates.set(
                    i,
                    clearOfFailures(
                            estimates.get(i), config.event().orElseThrow().side(), atFailures));
        }
        progress.add(new Step(completed.size(), estimates, analysis.density()));
        return new SurrogateAnalysis(experiments, surrogate, surrogate.leaveOneOut(), progress);
    }

    List<Estimate> estimates() {
        return progress.get(progress.size() - 1).estimates();
    }

    Density density() {
        return progress.get(progress.size() - 1).density();
    }

    double[] outputs() {
        return experiments.runs().completed().outputs();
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
        return IntStream.range(0, outputs.length)
                .map(i -> leftOut.get(i).lower() <= outputs[i]
                                && outputs[i] <= leftOut.get(i).upper()
                        ? 1
                        : 0)
                .average()
                .orElseThrow();
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>(experiments.warnings());
        if (relativeError() > 0.3) {
            warnings.add("the leave-one-out error is " + Numbers.percent(relativeError())
                    + " of the outputs' deviation, so the density is rough; add runs");
        }
        return warnings;
    }

    private static Estimate steady(Estimate estimate, Step before, int index) {
        Estimate earlier = before.estimates().get(index);
        return earlier.upper() < estimate.lower() || estimate.upper() < earlier.lower()
                ? estimate.doubted("the first " + before.runs()
                        + " runs gave an interval that misses this one, so the answer is still moving; add runs")
                : estimate;
    }

    private static Estimate clearOfFailures(Estimate estimate, Event.Side side, List<Surrogate.Prediction> atFailures) {
        long near = atFailures.stream()
                .filter(failure -> side.reaches(failure.lower(), estimate.threshold())
                        || side.reaches(failure.upper(), estimate.threshold()))
                .count();
        return near == 0
                ? estimate
                : estimate.doubted(
                        near
                                + " of the failed runs lie where the event may be, and only the surrogate speaks for them; find out why they failed");
    }
}
