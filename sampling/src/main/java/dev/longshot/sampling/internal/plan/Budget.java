package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.internal.math.Numbers;
import java.util.Optional;

/**
 * How much an estimator may do: a number of replicates, or a budget that they take the rest of.
 *
 * @param trajectories the budget, everything included; 0 if the replicates are given
 */
public record Budget(int particles, Optional<Integer> replicates, long trajectories, Setting key) {
    public static final long USUAL = 100_000;
    public static final long SMALLEST = 500;
    public static final long LARGEST = 1_000_000_000_000L;
    public static final int MAX_REPLICATES = 1_000_000;

    /** The usual particles where each will be multiplied, by growth and tries or by instantons. */
    public static final int COSTLY_PARTICLES = 100;

    /** Both grow with the budget: particles make each replicate less skewed, and replicates make the error surer. */
    public static int usualParticles(long trajectories) {
        return (int) Numbers.rounded(3 * Math.sqrt((double) trajectories), 2);
    }

    /**
     * The replicates that are expected after the plan's steps so far. The plan is held to this budget.
     *
     * @param beside what follows the replicates, and does not grow with them
     * @param each what one replicate costs, with the checks that grow with it
     * @param overrun by how much the replicates and their checks can exceed what is left for them
     */
    public int plan(Plan plan, Cost beside, Cost each, double overrun) {
        return replicates.orElseGet(() -> {
            Cost setUp = plan.cost().plus(beside);
            double most = Math.max((double) trajectories, setUp.most() + each.most()) + overrun;
            plan.allow(new Plan.Allowance(this, setUp.expected(), each.expected(), most));
            return fitting(trajectories - setUp.expected(), each.expected());
        });
    }

    /**
     * The replicates that there is room for, recorded in place of the budget so that the resolved configuration repeats the
     * run. A set-up that took more than could be foreseen is not thrown away: there is always one.
     */
    public int resolve(Estimation job, double spent, double each) {
        return replicates.orElseGet(() -> {
            warnOfOverrun(job.plan(), spent, each);
            job.choices().remove("estimator.budget");
            String reason = "what a budget of " + trajectories + " trajectories leaves after the set-up";
            return job.choices().choose("estimator.replicates", fitting(trajectories - spent, each), reason);
        });
    }

    /** This with fewer particles, down to a limit, if there is no room for one replicate that costs so much for each. */
    public Budget fitted(Estimation job, double spent, double runsEach, int fewest) {
        int room = (int) Math.max(fewest, Math.min(particles, (trajectories - spent) / runsEach));
        if (replicates.isPresent() || room >= particles) {
            return this;
        }
        int fewer = job.choices().choose("estimator.particles", room, "what the set-up left room for");
        return new Budget(fewer, replicates, trajectories, key);
    }

    /** The replicates in words, for a plan. */
    public String describe(int count) {
        return (replicates.isPresent() ? "" : "about ") + Numbers.count(count) + " replicates of "
                + Numbers.count(particles) + " particles";
    }

    /** Says so if the set-up has left no room for one replicate. */
    public void warnOfOverrun(Plan plan, double spent, double each) {
        if (replicates.isEmpty() && trajectories - spent < each) {
            plan.warn("the set-up took " + Numbers.count((long) Math.ceil(spent))
                    + " trajectories, more than could be foreseen, so even one replicate exceeds the budget of "
                    + Numbers.count(trajectories) + "; raise estimator.budget");
        }
    }

    static int fitting(double left, double each) {
        return (int) Math.max(1, Math.min(MAX_REPLICATES, Math.floor(left / each)));
    }
}
