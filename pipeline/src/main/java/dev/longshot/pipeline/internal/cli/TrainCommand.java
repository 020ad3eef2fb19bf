package dev.longshot.pipeline.internal.cli;

import dev.longshot.models.internal.emulator.LearnedEmulation;
import dev.longshot.models.internal.stages.LearnedParts;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.run.Inheritance;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import picocli.CommandLine.Command;

/** {@code longshot train}. */
@Command(
        name = "train",
        description = "Stops after the models, so that they can be trained on one machine and used on another.")
public final class TrainCommand extends LongCommand {

    public TrainCommand(Terminal terminal, Stop stop) {
        super(terminal, stop);
    }

    @Override
    void execute(SystemJob job) {
        carryOut(job, true, (folder, execution, cluster) -> {
            StageStore store = execution.store();
            SystemJob.Planned planned = job.planTraining(store);
            if (!Inheritance.possible(folder.path())) {
                Inheritance.renounce(folder.path());
            }
            planned.plan().run();
            Method.Publication made = planned.results().publication(name(), store.entries());
            folder.publish(Page.TRAINING, made.report(), made.files());
            made.report().warnings().forEach(terminal::warn);
            terminal.print(made.report().headline().text());
            for (String name : made.files().keySet()) {
                String key =
                        switch (name) {
                            case RunFolder.MODEL -> "gan.model";
                            case LearnedParts.RESTORER -> "restorer.model";
                            case LearnedEmulation.FILE -> "emulator.model";
                            default -> "estimator.weights.model";
                        };
                terminal.print("Model, for " + key + ": " + folder.path().resolve(name));
            }
            terminal.print("Report: " + Page.TRAINING.in(folder.path()));
        });
    }
}
