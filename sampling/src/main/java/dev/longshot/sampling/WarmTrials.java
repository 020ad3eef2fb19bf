package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;

/** A calibration's trials: a splitter's last selections alone, from stationary states. */
final class WarmTrials<S> implements Calibration.Trial {
    private final Splitter<S> whole;
    private final DoubleFunction<Cloner<S>> cloners;
    private final int replicates;
    private final Seed seed;
    private final int[] schedule;
    private final Solver<S> solver;

    WarmTrials(
            Splitter<S> whole,
            DoubleFunction<Cloner<S>> cloners,
            double stationaryFrom,
            List<S> stationary,
            int replicates,
            Seed seed) {
        this.whole = whole;
        this.cloners = cloners;
        this.replicates = replicates;
        this.seed = seed;
        Simulator<S> simulator = whole.solver().simulator();
        List<S> probes = stationary.subList(0, Math.min(whole.particles(), stationary.size()));
        double[] observables = probes.stream().mapToDouble(simulator::observe).toArray();
        schedule = Arrays.stream(whole.schedule())
                .filter(step -> step * simulator.timeStep() >= stationaryFrom)
                .dropWhile(step -> new LogWeights(
                                whole.score().evaluate(step * simulator.timeStep(), probes, observables, seed))
                        .equal())
                .toArray();
        if (schedule.length == 0) {
            throw new IllegalArgumentException(
                    "no selection in the stationary regime favours any particle, so there are no clones to calibrate");
        }
        solver = new Solver<>(
                new WarmStart<>(simulator, stationary, schedule[0]),
                whole.solver().workers());
    }

    @Override
    public Tail run(double offset, double shareOfReplicates, Event event, int round) {
        Splitter<S> splitter = new Splitter<>(
                solver,
                whole.particles(),
                schedule,
                whole.branching(),
                whole.score(),
                whole.rules(),
                cloners.apply(offset));
        long skipped = (long) whole.particles() * schedule[0];
        List<Replicate> runs = solver.workers()
                .results(new Tasks<>(
                        seed.child(round),
                        Math.max(2, (int) Math.round(shareOfReplicates * replicates)),
                        0,
                        Packings.REPLICATE,
                        index -> {
                            Replicate run = splitter.replicate(
                                    event, false, seed.child(round).child(index));
                            return new Replicate(
                                    run.probabilities(),
                                    run.ancestors(),
                                    run.steps() - skipped,
                                    List.of(),
                                    Optional.empty());
                        }));
        return Tail.of(event, runs, whole.particles());
    }
}
