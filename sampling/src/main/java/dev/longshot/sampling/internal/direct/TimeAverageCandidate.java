package dev.longshot.sampling.internal.direct;

import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Ranking;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.Optional;
import java.util.function.Supplier;

/** Monte Carlo that counts a whole window of time in each run, where the tail is stationary. */
public final class TimeAverageCandidate extends Candidate {
    public static final String TYPE = "time-average";

    /** Visits to a far tail are shorter than those which the pilot sees, so it may gain up to about this much more there. */
    private static final double FAR_TAIL = 2;

    /** Its tests for drift cost about a factor of 2 in variance, so a smaller gain in the pilot is none. */
    private static final double LEAST_GAIN = 3;

    /** A replicate keeps two sums for each level and reading, of which there are at most this many. */
    private static final int READINGS = 200;

    public TimeAverageCandidate() {
        super(TYPE, Particles.PLAIN, ProblemKind.HORIZON);
    }

    /** It is tried if the pilot shows a stationary tail, and a gain that no trial so far has far surpassed. */
    @Override
    public void planTrials(Trials trials) {
        PosedProblem problem = trials.problem();
        if (problem.request().method().isPresent()) {
            return;
        }
        trials.run(TYPE, "average-trial", trials.policy().trial(), () -> {
            Histories pilot = problem.plainRuns().orElseThrow();
            if (!problem.worthTrials() || TimeWindow.accumulates(pilot)) {
                return Optional.empty();
            }
            Ranking ranking = trials.ranking();
            double gained = ranking.best(trials.done())
                    .filter(best -> ranking.reached())
                    .map(best -> ranking.monteCarloError() / ranking.error(best))
                    .orElse(0.0);
            return gained > FAR_TAIL * READINGS
                    ? Optional.empty()
                    : TimeWindow.start(problem.event(), pilot)
                            .filter(from -> TimeWindow.gain(problem.event(), pilot, from)
                                    > Math.max(LEAST_GAIN, gained / FAR_TAIL))
                            .map(from -> new TimeAverageSampler(trials.job(), pilot, from));
        });
    }

    @Override
    public Optional<Supplier<TailResult>> planAlone(PosedProblem problem) {
        Estimation job = problem.job();
        Budget budget = problem.request().effort().budget();
        Pilot pilot = new Pilot(job, problem.policy().pilot(true));
        return Optional.of(plan(job.aside(), budget, pilot, Optional.empty(), job.setting("estimator.type")));
    }

    /**
     * Adds the pilot and the runs to the plan. The run is refused if the observable accumulates, or if the pilot is to give the window and
     * shows no stationary tail.
     *
     * @param from the time at which the window begins, if the user gave it
     * @param key the setting that asked for the average
     */
    public static Supplier<TailResult> plan(
            Estimation job, Budget budget, Pilot pilot, Optional<Double> from, Setting key) {
        pilot.need();
        double replicates = budget.replicates()
                .map(Integer::doubleValue)
                .orElse((double) budget.trajectories() / budget.particles());
        int levels = job.asked().map(event -> event.thresholds().size()).orElse(1) + 2;
        int readings = Math.min(READINGS, job.steps());
        Memory.require(budget.key(), 2 * Math.min(replicates, Budget.MAX_REPLICATES) * levels * readings);
        return MonteCarloSampler.plan(job, budget, ", averaged over time", () -> {
            Histories runs = pilot.get();
            TimeAverageSampler sampler = new TimeAverageSampler(job, runs, start(job, runs, from, key));
            if (sampler.steps().length < 2) {
                throw job.setting("estimator.from")
                        .error("this leaves only the reading at the horizon; give a time up to "
                                + Numbers.exact(Numbers.rounded(runs.times()[runs.times().length - 2], 13))
                                + ", or remove estimator.average");
            }
            return new MonteCarloSampler.Plain(
                    sampler, sampler.levels(), Optional.of(runs), "The method is " + sampler.name() + ".");
        });
    }

    private static double start(Estimation job, Histories pilot, Optional<Double> given, Setting key) {
        String mend = "; remove this key, since an average over time would not be the probability at the horizon";
        if (TimeWindow.accumulates(pilot)) {
            throw key.error(
                    "the observable moves only one way along the pilot's runs, as a running maximum or a total does, so it is not stationary"
                            + mend);
        }
        String unsettled =
                "the pilot shows no stationary tail: it still drifts or oscillates in the last third of the time, or has too few steps there";
        return given.orElseGet(() -> {
            double from = TimeWindow.start(job.event(), pilot).orElseThrow(() -> key.error(unsettled + mend));
            return job.choices().choose("estimator.from", from, "well after the pilot's tail has settled");
        });
    }
}
