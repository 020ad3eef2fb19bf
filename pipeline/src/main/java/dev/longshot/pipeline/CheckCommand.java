package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.design.BlackBox;
import dev.longshot.sampling.Trajectories;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;

/** {@code longshot check}. It writes nothing, and runs only a few trajectories, to see that they stay finite. */
@Command(name = "check", description = "Validates; prints the stages, the resolved settings and the expected cost.")
final class CheckCommand extends ConfigCommand {
    private static final int PROBES = 8;

    CheckCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void execute(Config config) {
        ArraySimulator simulator = config.system().simulator();
        config.checkFiles();
        boolean external =
                (!config.system().builtIn() && !config.system().files().isEmpty())
                        || simulator instanceof ProcessSimulator;
        List<String> exercised = external ? new SimulatorCheck(config.system(), config.seed("check")).run() : List.of();
        if (!external) {
            Trajectories.sample(simulator, PROBES, new int[] {simulator.steps()}, config.seed("check"), workers());
        }
        PrintWriter out = terminal().out();
        out.println("# The configuration is valid. Settings that are not listed will be chosen from the pilot.");
        out.println(config.resolved().yaml());
        if (config.event().isEmpty()
                && !(config.estimator() instanceof DensityConfig plan
                        && !plan.range().isEmpty())) {
            terminal().warn("there is no event, so 'run' will refuse this configuration");
        }
        out.println(Forecast.of(config).table(simulator.steps()).text());
        out.println("One trajectory is " + Numbers.count(simulator.steps()) + " steps"
                + (!config.system().builtIn()
                        ? "."
                        : config.system().vectorised() ? ", on the Vector API." : ", without the Vector API."));
        exercised.forEach(out::println);
    }

    @Override
    void execute(DesignConfig config) {
        // Making a black box runs nothing, but asks a server whether it has the model.
        Optional<BlackBox> box = config.box()
                .map(planned ->
                        planned.make().apply(Execution.plain(new RunFolder(Path.of(""), terminal()), workers())));
        PrintWriter out = terminal().out();
        out.println("# The configuration is valid.");
        out.println(config.resolved().yaml());
        if (box.isEmpty()) {
            terminal().note("there is no blackbox, so this configuration is for 'suggest' and 'fit'");
        }
        Optional<InputFile> model = config.correction().flatMap(CorrectionConfig::model);
        model.ifPresent(file -> Experiments.stored(config, file));
        List<List<String>> rows = new ArrayList<>();
        if (model.isEmpty()) {
            rows.add(List.of(
                    "design",
                    Numbers.count(config.initial() + config.iterations()),
                    config.initial() + " fill space, and " + config.iterations() + " follow"));
        }
        config.correction()
                .ifPresent(correction -> rows.add(List.of(
                        EstimateStages.ESTIMATE,
                        Numbers.count((long) correction.particles() * correction.replicates()),
                        "at most; " + correction.replicates() + " replicates that the surrogate steers")));
        rows.add(List.of("analysis", "0", "the surrogate, its density and its probabilities"));
        out.println(new TextTable("Stages and expected cost", List.of("stage", "runs", "work"), rows).text());
    }
}
