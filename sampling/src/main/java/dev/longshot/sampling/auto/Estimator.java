package dev.longshot.sampling.auto;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Contest;
import dev.longshot.sampling.internal.choice.Effort;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.plan.TailResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Estimates a tail within a budget, chooses every setting from a pilot, and says whether the result can be trusted. It runs the
 * plan that the command line runs for a configuration with no more than a budget, and gives the same bits. Instances are
 * immutable.
 *
 * <pre>{@code
 * Answer answer = Estimator.auto(Lorenz96.standard()).budget(200_000).estimate(Event.above(1_880), Seed.of(42));
 * }</pre>
 */
public final class Estimator {
    private final ArraySimulator simulator;
    private final long budget;
    private final Workers workers;

    private Estimator(ArraySimulator simulator, long budget, Workers workers) {
        this.simulator = simulator;
        this.budget = budget;
        this.workers = workers;
    }

    /** An estimator for a system, with a budget of 100,000 trajectories, on all cores. */
    public static Estimator auto(ArraySimulator simulator) {
        return new Estimator(simulator, Budget.USUAL, Workers.allCores());
    }

    /**
     * Sets the cost that is allowed.
     *
     * @param trajectories in whole runs to the horizon, pilot and checks included; from 500 to 10¹²
     * @throws IllegalArgumentException outside that range
     */
    public Estimator budget(long trajectories) {
        if (trajectories < Budget.SMALLEST || trajectories > Budget.LARGEST) {
            throw new IllegalArgumentException(
                    "a budget must be from " + Budget.SMALLEST + " to 1e12 trajectories, not " + trajectories);
        }
        return new Estimator(simulator, trajectories, workers);
    }

    /** Sets the threads, and who hears of their progress. Their ledger is not used. */
    public Estimator workers(Workers threads) {
        return new Estimator(simulator, budget, threads.keeping(Ledger.NONE));
    }

    /**
     * Runs the pilot, the replicates and the checks.
     *
     * @throws IllegalArgumentException before anything is spent, if the budget is too small; the message gives the least that
     *     would do
     * @throws BlowUpException if the system does not stay finite
     */
    public Answer estimate(Event event, Seed seed) {
        Reasons reasons = new Reasons();
        Estimation job = job(event, seed, reasons);
        Supplier<TailResult> result = plan(job, budget);
        job.plan().requireBudget(other -> {
            Estimation trial = job(event, seed, new Reasons());
            plan(trial, other);
            return trial.plan();
        });
        job.plan().run();
        return new Answer(
                result.get(),
                reasons.sentences,
                job.plan().warnings(),
                job.stages().steps());
    }

    private Estimation job(Event event, Seed seed, Choices choices) {
        return new Estimation(
                simulator,
                "",
                Optional.of(event),
                seed.value(),
                new Plan(),
                Stages.inMemory(workers),
                choices,
                Setting::named,
                Optional.empty());
    }

    private static Supplier<TailResult> plan(Estimation job, long trajectories) {
        return Contest.plan(job, Effort.of(trajectories, Setting.named("budget")), Optional.empty());
    }

    private static final class Reasons implements Choices {
        private final List<String> sentences = new ArrayList<>();

        @Override
        public <T> T choose(String setting, T value, String reason) {
            sentences.add(setting + " is " + value + ": " + reason);
            return value;
        }

        @Override
        public void note(String choice) {
            sentences.add(choice);
        }

        @Override
        public void set(String setting, Object value) {}

        @Override
        public void remove(String setting) {}
    }
}
