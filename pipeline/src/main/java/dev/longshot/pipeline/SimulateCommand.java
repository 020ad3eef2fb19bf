package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Trajectories;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;

/** {@code longshot simulate}. */
@Command(name = "simulate", description = "Writes one trajectory and its picture. It needs no event.")
final class SimulateCommand extends ConfigCommand {
    SimulateCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void execute(Config config) {
        if (config.system().opaque()) {
            throw config.system()
                    .timeStep()
                    .error("its states are restart files, which Longshot cannot read or draw; 'check' runs it");
        }
        RunFolder folder = folder();
        ArraySimulator simulator = config.system().simulator();
        Memory.require(config.system().timeStep(), 2.0 * simulator.steps() * (simulator.dimension() + 4));
        int[] steps = IntStream.rangeClosed(0, simulator.steps()).toArray();
        double[][] states;
        try (Progress progress = new Progress("simulate", terminal())) {
            states = Trajectories.sample(
                    simulator,
                    1,
                    steps,
                    config.seed("simulate"),
                    workers().reportingTo(progress.start(simulator.steps())))[0];
        }
        folder.publishTrajectory(states, TrajectoryFigure.of(states, simulator.timeStep()));
        terminal().out().println("Q at the horizon: " + Numbers.exact(simulator.observe(states[simulator.steps()])));
        terminal().out().println("Trajectory: " + folder.path().resolve("trajectory.npy"));
    }
}
