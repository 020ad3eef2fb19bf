package dev.longshot.pipeline.internal.direct;

import dev.longshot.pipeline.internal.config.BudgetConfig;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.direct.MonteCarloSampler;
import dev.longshot.sampling.internal.direct.TimeAverageCandidate;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * {@code estimator.type: monte-carlo}.
 *
 * @param averaging present if it averages over time
 */
public record MonteCarloMethod(Config config, Budget budget, Optional<Averaging> averaging) implements Method {

    /** Where replicates are given, the pilot does not follow them, so that more of them add to the same run. */
    private static final int USUAL_PILOT = 2_000;

    public static final Type TYPE =
            new Type(PosedProblem.MONTE_CARLO, List.of("average", "from", "pilot"), MonteCarloMethod::read);

    /**
     * The settings of an average over time.
     *
     * @param from empty if the pilot is to show it
     */
    public record Averaging(Optional<Double> from, int pilot) {}

    private static MonteCarloMethod read(Config config, Section section) {
        Budget budget = BudgetConfig.read(section, 1, Budget.USUAL, false);
        if (!section.optional("average", Kind.oneOf("none", "time")).equals(Optional.of("time"))) {
            if (section.has("from") || section.has("average")) {
                section.finish("without average: time", section.overridden("type") || section.overridden("average"));
            }
            return new MonteCarloMethod(config, budget, Optional.empty());
        }
        Optional<Double> from = section.optional(
                "from",
                Kind.NOT_NEGATIVE.where(
                        "a time from 0 to before the horizon",
                        time -> time < config.system().horizon()));
        Kind<Integer> runs = Kind.count(100, 1_000_000);
        int pilot = budget.replicates().isPresent()
                ? section.get("pilot", runs, USUAL_PILOT)
                : section.chosen(
                        "pilot",
                        runs,
                        Pilot.usualRuns(budget.trajectories()),
                        "a twentieth of the budget, from 100 to 5,000");
        Memory.require(
                section.key("pilot"),
                3.0 * pilot * Math.min(200, config.system().simulator().steps()));
        return new MonteCarloMethod(config, budget, Optional.of(new Averaging(from, pilot)));
    }

    @Override
    public Results plan(Estimation job) {
        Supplier<TailResult> result = averaging
                .map(over -> TimeAverageCandidate.plan(
                        job, budget, new Pilot(job, over.pilot()), over.from(), job.setting("estimator.average")))
                .orElseGet(() -> MonteCarloSampler.plan(job, budget));
        return (title, stages) ->
                new TailReport(config, job.plan(), result.get()).publication(title, stages, TailReport.Extras.NONE);
    }
}
