package dev.longshot.sampling.internal.problem;

import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Pilot;

/**
 * Every share of a budget that goes to something other than the answer, in trajectories. The values were set on the generated problems
 * of {@code benchmarks/run generated} and {@code along}, and on the TNO reliability challenge. Each is among the inputs of its stage, so
 * a changed one orphans the stages that users have stored.
 *
 * @param budget what the whole run may cost
 * @param released whether a release chose the run's method, which then keeps that release's shares
 */
public record BudgetPolicy(ProblemKind kind, long budget, boolean released) {
    /** Below this budget a trial of a system would have under 150 runs, and could tell nothing. */
    public static final long SMALLEST_FOR_TRIALS = 1_500;

    /** Along the path, a replicate is given up at this multiple of the steps that it is expected to take. */
    public static final double PATIENCE = 4;

    /** The rounds in which a reaction coordinate is learned. */
    public static final int LEARNING_ROUNDS = 4;

    /** Beyond this, a mixture at the horizon is sharper than a population even after the trials have been paid for. */
    private static final long COSTLY = 5_000;

    /** The same for the other methods. */
    private static final long SMALL = 50_000;

    /** A black box's shares grow no further beyond this budget. */
    private static final long AMPLE = 400_000;

    public BudgetPolicy(ProblemKind kind, long budget) {
        this(kind, budget, false);
    }

    /** A black box has no pilot of plain runs, so it is never without trials. */
    public boolean affordsTrials() {
        return kind == ProblemKind.BLACK_BOX || budget >= SMALLEST_FOR_TRIALS;
    }

    /**
     * Whether one population does better than trials of several methods would.
     *
     * @param searchable whether the system is noisy, and a mixture could be fitted to its draws
     */
    public boolean isSmall(boolean searchable) {
        return (searchable && kind == ProblemKind.HORIZON) ? budget <= COSTLY : budget < SMALL;
    }

    /** Whether the budget is that of a costly simulator, which cannot spare the trials even where a population gains nothing. */
    public boolean isCostly() {
        return budget <= COSTLY;
    }

    /** Whether one population does better than trials would, where runs end early. */
    public boolean isSmallForTransition() {
        return budget <= 2 * SMALLEST_FOR_TRIALS;
    }

    /** The plain runs of one population. */
    public int populationPilot() {
        return (int) Math.min(300, 24 + budget / 100);
    }

    /** The pilot at the horizon. A noisy system's score is learned in rounds whose size follows it, and others need fewer runs. */
    public int pilot(boolean noisy) {
        return Pilot.usualRuns(budget / (noisy ? 1 : 2));
    }

    /** The plain runs of an event along the path, each until it ends. */
    public double pathPilot() {
        return part(0.03);
    }

    /** The runs that show when a system is stationary, for a return time. */
    public int stationarityPilot() {
        return (int) Math.max(100, Math.min(2_000, budget / 50));
    }

    /** The runs that show whether every variable is forgotten, for a return time. */
    public int forgetting() {
        return (int) Math.min(400, 24 + budget / 100);
    }

    /** A usual trial: a twentieth. At the horizon a small budget gives up to a tenth, and 10,000 runs tell all that is needed. */
    public double trial() {
        return kind == ProblemKind.HORIZON
                ? (double) Math.min(Math.max(budget / 20, Math.min(budget / 10, 2_500)), 10_000)
                : part(0.05);
    }

    /** The trial of a splitter at the horizon. A chaotic system's is shorter, because the check of its clones is still to come. */
    public double splitterTrial(boolean noisy) {
        return (noisy ? 1.2 : 0.8) * trial();
    }

    /** The search for a mixture's routes. A black box has no adjoint, so it needs a few differenced gradients for each start. */
    public int routes(int draws) {
        return kind == ProblemKind.BLACK_BOX
                ? (int) Math.max(part(0.1), Math.min(part(released ? 0.3 : 0.2), 40 * (draws + 30)))
                : 13 * (int) Math.min(trial(), 10_000) / 10;
    }

    /** Whether a black box's search has room for one round of starts. */
    public boolean affordsSearch(int draws) {
        return part(0.3) >= 16 * (draws + 30);
    }

    /** The search for single causes and small sets. It has room to try each of a black box's inputs, if that is at all affordable. */
    public double causes(int draws) {
        return kind == ProblemKind.BLACK_BOX
                ? Math.max(part(0.06), Math.min(part(0.1), 10 * draws + 300))
                : Math.min(part(0.04), 20_000);
    }

    /** The rounds that fit a mixture to those. */
    public double causeFit() {
        return Math.min(part(0.06), 30_000);
    }

    /** The few runs in which one population tries single draws. */
    public int singleCauses() {
        return (int) Math.min(300, 14 + budget / 100);
    }

    /** The runs in which a corrected design looks where its surrogate is sure that nothing happens. They come beside its replicates. */
    public static int blindSearch(int inputs, int particles, int replicates) {
        return (int) Math.min(
                Math.min(600, Math.max(6L * particles, 5 * inputs + 20)), (long) particles * (replicates - 1) / 2);
    }

    /** What all the trials may take together, with their tuning and a second opinion. */
    public double allTrials() {
        return 0.48 * (double) budget;
    }

    /** The trial of importance sampling, whose runs are independent and so tell more than a splitter's. */
    public double mixtureTrial() {
        return kind == ProblemKind.BLACK_BOX ? trial() : trial() / 2;
    }

    /** The climb that finds the levels of subset simulation. It is a black box's only pilot. */
    public double levels() {
        return switch (kind) {
            case HORIZON -> Math.max(40, 7 * (int) trial() / 10);
            case PATH -> trial();
            case BLACK_BOX -> part(0.12);
        };
    }

    /** The trial of subset simulation, which also measures what a mixture misses, and a black box's importance factors. */
    public double subsetTrial() {
        return switch (kind) {
            case HORIZON -> Math.max(1.3 * trial(), 1.2 * levels());
            case PATH -> trial();
            case BLACK_BOX -> part(released ? 0.2 : 0.12);
        };
    }

    /** The rounds that tilt the rates of a jump process. */
    public double rateTuning() {
        return Math.min(part(0.15), 50_000);
    }

    /** The trial of a reaction coordinate that leans to one side. There are up to six, and each need only show its route. */
    public double detour() {
        return part(0.015);
    }

    /** One round of learning a reaction coordinate. */
    public double learningRound() {
        return part(0.025);
    }

    /** One round of tuning a splitter along the path. */
    public double tuningRound() {
        return part(0.01);
    }

    /** The run with enlarged clones. Its error goes into the answer's, so it is longer than a trial. */
    public double cloneCheck() {
        return (kind == ProblemKind.HORIZON ? 1.2 : 2) * trial();
    }

    /** The longer run of a method whose trial found much more than the answer: three trials, and at most 15%. */
    public double secondOpinion() {
        return kind == ProblemKind.HORIZON ? Math.min(3 * trial(), part(0.15)) : part(0.15);
    }

    /** The search for a black box's design points. */
    public double designPoints() {
        return part(0.06);
    }

    /** Whether what a run costs is known before it is made. Along the path it is not, and each stage has a cap. */
    public boolean knowsCosts() {
        return kind != ProblemKind.PATH;
    }

    /** The most that one stage before the answer may take of what is left, along the path. */
    public double stageCap(double left) {
        return Math.max(left - part(0.5), left / 3);
    }

    /**
     * What must remain after a stage along the path that the answer can do without.
     *
     * @param named whether a method is named, whose own tuning may be still to come
     */
    public double kept(boolean named) {
        return named ? Math.min(part(0.65), part(0.35) + 1_000) : part(0.3);
    }

    /** Where a trial along the path is stopped, however much of the budget is left. Its smallest replicates have a cost of their own. */
    public static double trialCap(double trajectories) {
        return 2 * trajectories + 300;
    }

    /** The same for a stage that tunes a method in several rounds. */
    public static double tuningCap(double trajectories) {
        return 2 * trajectories + 2_000;
    }

    /** What a short run of this many trajectories may come to. */
    public Cost cost(double trajectories) {
        return knowsCosts()
                ? Cost.upTo(trajectories, 1.02 * trajectories, "how a trial's particles round")
                : Cost.upTo(trajectories, PATIENCE * trajectories + 2_000, "how long the runs are");
    }

    private double part(double share) {
        return kind == ProblemKind.BLACK_BOX
                ? Math.floor(share * (double) Math.min(AMPLE, budget))
                : share * (double) budget;
    }
}
