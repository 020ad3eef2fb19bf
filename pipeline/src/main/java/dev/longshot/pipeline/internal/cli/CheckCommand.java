package dev.longshot.pipeline.internal.cli;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.design.BlackBox;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.SimulatorCheck;
import dev.longshot.pipeline.internal.design.BlackBoxConfig;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.DesignStages;
import dev.longshot.pipeline.internal.design.Experiments;
import dev.longshot.pipeline.internal.design.Strategy;
import dev.longshot.pipeline.internal.jobs.JobSimulator;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Pipes;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Plan;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot check}. It writes nothing, and runs only a few trajectories, to see that they stay finite. */
@Command(name = "check", description = "Validates; prints the stages, the resolved settings and the expected cost.")
public final class CheckCommand extends ConfigCommand {
    private static final int PROBES = 8;

    @Option(names = "--data", paramLabel = "RUNS", description = "A design's table of runs, which is checked too.")
    private @Nullable Path data;

    public CheckCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    boolean followsThePlanOfRun() {
        return true;
    }

    @Override
    void execute(SystemJob job) {
        if (data != null) {
            throw new BadInputException("--data: only a design has a table of runs");
        }
        Config config = job.config();
        ArraySimulator simulator = config.system().simulator();
        job.method().checkFiles();
        boolean external = config.system().outside().isPresent();
        List<String> exercised = simulator instanceof JobSimulator jobs
                ? exercised(jobs)
                : external ? new SimulatorCheck(config.system(), config.seed("check")).run() : List.of();
        if (!external) {
            Trajectories.sample(simulator, PROBES, new int[] {simulator.steps()}, config.seed("check"), workers());
        }
        Plan plan = job.plan(stored()).plan();
        job.requireBudget(plan, workers());
        terminal.print("# The configuration is valid. Settings that are not listed will be chosen from the pilot.");
        terminal.print(config.resolved().yaml());
        if (job.lacksEvent()) {
            terminal.warn("there is no event, so 'run' will refuse this configuration");
        }
        print(plan, "trajectories", simulator.steps());
        String kernels = config.system().vectorised() ? ", on the Vector API." : ", without the Vector API.";
        terminal.print("One trajectory is " + Numbers.count(simulator.steps()) + " steps"
                + (config.system().builtIn() ? kernels : "."));
        exercised.forEach(terminal::print);
    }

    @Override
    void execute(DesignConfig config) {
        // Connecting to a black box runs nothing, but asks a server whether it has the model.
        config.box()
                .flatMap(BlackBoxConfig.Box::outside)
                .ifPresent(source -> Objects.requireNonNull(source.connect().get()));
        Supplier<BlackBox> box = () -> config.blackBox(Optional.empty());
        Plan plan = DesignStages.plan(config, Choices.UNHEARD, box, stored()).plan();
        if (data != null) {
            Experiments experiments = Experiments.read(config, Pipes.settled(data));
            experiments.warnings().forEach(terminal::warn);
            terminal.note(data + ": " + experiments.summary());
        }
        terminal.print("# The configuration is valid.");
        terminal.print(config.resolved().yaml());
        if (config.box().isEmpty()) {
            terminal.note("there is no blackbox, so this configuration is for 'suggest' and 'fit'");
        }
        Optional<InputFile> model = config.strategy().correction().flatMap(Strategy.Correction::model);
        config.variables().warnings().forEach(terminal::warn);
        model.ifPresent(file -> Experiments.stored(config, file));
        print(plan, "runs", 1);
    }

    private void print(Plan plan, String unit, int stepsEach) {
        terminal.print(TextTable.ofPlan(plan, unit, stepsEach).text());
        Cost cost = plan.cost();
        if (!cost.unknowns().isEmpty()) {
            terminal.print("Only the run can tell " + String.join("; ", cost.unknowns()) + ".");
            plan.allowance()
                    .ifPresent(within -> terminal.print("The replicates take what the set-up leaves of the budget."));
            terminal.print("It will cost at most " + Numbers.count((long) Math.ceil(cost.most())) + " " + unit + ".");
        }
    }

    private List<String> exercised(JobSimulator jobs) {
        Path scratch = Uncheck.get(() -> Files.createTempDirectory("longshot-check"));
        try {
            return jobs.check(Execution.plain(scratch, terminal, workers()));
        } finally {
            FileUtils.deleteQuietly(scratch.toFile());
        }
    }
}
