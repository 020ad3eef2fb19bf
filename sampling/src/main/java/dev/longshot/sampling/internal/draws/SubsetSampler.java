package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Sketch;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.problem.FixedCostSampler;
import java.util.List;
import java.util.Optional;

/** Subset simulation with its levels, as the selector runs it. */
public class SubsetSampler implements FixedCostSampler {
    private static final int TRIAL_REPLICATES = 4;

    protected final SubsetSimulation subset;
    protected final Optional<BlindSpot> blind;
    private final long budget;

    /**
     * What is kept of a short run. It is stored by its components' names.
     *
     * @param unseen for each threshold, the probability in the blind spot
     */
    record ShortRun(List<Estimate> estimates, double[] unseen, long steps) implements Sampled {}

    /** @param blind what its short runs watch */
    public SubsetSampler(SubsetSimulation subset, Optional<BlindSpot> blind, long budget) {
        this.subset = subset;
        this.blind = blind;
        this.budget = budget;
    }

    @Override
    public String method() {
        return SubsetSimulation.TYPE;
    }

    @Override
    public Object inputs() {
        return subset.inputs();
    }

    @Override
    public Optional<Draws> replayed() {
        return Optional.of(subset.system().draws());
    }

    @Override
    public double perParticle() {
        return subset.perParticle();
    }

    @Override
    public int particles(double trajectories) {
        return subset.particles(trajectories);
    }

    @Override
    public Tail run(Event levels, int particles, int replicates, Seed seed, Workers workers) {
        SubsetSimulation.Observer none = new SubsetSimulation.Observer(1, (draws, level) -> new double[1]);
        return subset.run(levels, particles, replicates, none, seed, workers).tail();
    }

    @Override
    public Stage<? extends Sampled> shortRun(StageHandle stage, Event thresholds, double trajectories) {
        int replicates = (int) Math.max(
                1, Math.min(TRIAL_REPLICATES, trajectories / perParticle() / SubsetSimulation.FEWEST_PARTICLES));
        int particles = Math.min(particles(1e3 * trajectories), (int)
                Math.max(SubsetSimulation.FEWEST_PARTICLES, trajectories / replicates / perParticle()));
        SubsetSimulation.Observer unseen =
                new SubsetSimulation.Observer(1, (draws, level) -> new double[] {unseen(draws, level)});
        Object watched = blind.map(BlindSpot::inputs).orElse("");
        return stage.of(ShortRun.class, List.of(inputs(), particles, replicates, watched, budget), (seed, workers) -> {
            SubsetSimulation.Observed found = subset.run(thresholds, particles, replicates, unseen, seed, workers);
            long steps = found.tail().estimatorSteps();
            return new Stage.Done<>(new ShortRun(found.tail().estimates(), found.sums(), steps), steps);
        });
    }

    @Override
    public List<Sketch> sketches(ArraySimulator simulator) {
        double[] levels =
                Vectors.scaled(subset.ladder().levels(), subset.system().sign());
        if (levels.length < 2) {
            return List.of();
        }
        double[] numbers = Vectors.tabulate(levels.length, k -> k + 1);
        double[][] steps = {subset.ladder().steps()};
        String ofLevels = "About a fifth of the runs at one level reach the next.";
        String ofMoves = "A move of 1 draws a run afresh. Where moves must be small, the chains mix slowly.";
        return List.of(
                new Sketch("levels", "The levels", ofLevels, "level", "Q", numbers, new double[][] {levels}),
                new Sketch("moves", "The moves at each level", ofMoves, "Q", "size of a move", levels, steps));
    }

    /** 1 for a run in the blind spot, and otherwise 0. */
    protected final double unseen(double[] draws, int level) {
        return blind.isPresent() && blind.get().holds(draws, level) ? 1 : 0;
    }
}
