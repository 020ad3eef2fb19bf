package dev.longshot.pipeline.internal.cli;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.support.Progress;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Memory;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;

/** {@code longshot simulate}. */
@Command(name = "simulate", description = "Writes one trajectory and its picture. It needs no event.")
public final class SimulateCommand extends ConfigCommand {
    public SimulateCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void execute(SystemJob job) {
        Config config = job.config();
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
        try (Progress progress = new Progress("simulate", terminal)) {
            Workers reporting = workers().reportingTo(progress.start(simulator.steps()));
            states = Trajectories.sample(simulator, 1, steps, config.seed("simulate"), reporting)[0];
        }
        folder.publishTrajectory(states, TrajectoryFigure.of(states, simulator.timeStep()));
        terminal.print("Q at the horizon: " + Numbers.exact(simulator.observe(states[simulator.steps()])));
        terminal.print("Trajectory: " + folder.path().resolve("trajectory.npy"));
    }
}
