package dev.longshot.pipeline.internal.direct;

import dev.longshot.pipeline.internal.config.BudgetConfig;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.sampling.internal.direct.MonteCarloPlan;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.TailResult;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** {@code estimator.type: monte-carlo}. */
public record MonteCarloMethod(Config config, Budget budget) implements Method {
    public static final Type TYPE = new Type(
            MonteCarloPlan.TYPE,
            List.of(),
            (config, section) -> new MonteCarloMethod(config, BudgetConfig.read(section, 1, Budget.USUAL, false)));

    @Override
    public Results plan(Estimation job) {
        Supplier<TailResult> result = MonteCarloPlan.of(job, budget);
        return (title, stages) ->
                new TailReport(config, job.plan(), result.get()).publication(title, stages, TailReport.Extras.NONE);
    }

    @Override
    public Optional<Results> planTraining(Estimation job) {
        return Optional.empty();
    }

    @Override
    public boolean needsEvent() {
        return true;
    }

    @Override
    public List<InputFile> files() {
        return List.of();
    }

    @Override
    public void checkFiles() {}

    @Override
    public boolean usesNetworks() {
        return false;
    }
}
