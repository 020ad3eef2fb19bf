package dev.longshot.pipeline.internal.cli;

import dev.longshot.models.gan.Backend;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine.Command;

/** {@code longshot devices}. */
@Command(
        name = "devices",
        description =
                "Names the CPU and the GPUs, compares a training step on each GPU with the CPU's, and times each device.")
public final class DevicesCommand extends ComputingCommand {

    public DevicesCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public void run() {

        List<Backend.Verdict> verdicts = new ArrayList<>();
        Backend.survey(workers(), verdict -> {
            terminal.print(line(verdict, verdicts.isEmpty()));
            terminal.out().flush();
            verdicts.add(verdict);
        });
        if (verdicts.stream().anyMatch(Backend.Verdict.Failed.class::isInstance)) {
            throw new IllegalStateException("a device of this machine cannot be used, for the reason above");
        }
    }

    /** @param reference whether the others are compared with this device */
    private static String line(Backend.Verdict verdict, boolean reference) {
        if (verdict instanceof Backend.Verdict.Passed passed) {
            return StringUtils.capitalize(passed.device()) + " trains the paper's GAN at "
                    + Numbers.count(Math.round(passed.samplesPerSecond())) + " samples a second."
                    + (reference
                            ? ""
                            : " Its step agrees with the CPU's, to a relative " + Numbers.brief(passed.difference())
                                    + ".");
        }
        if (verdict instanceof Backend.Verdict.Failed failed) {
            return failed.device() + " cannot be used: " + failed.reason() + ".";
        }
        return "There is no GPU: " + ((Backend.Verdict.Absent) verdict).reason() + ".";
    }
}
