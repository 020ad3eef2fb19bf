package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.report.FolderLock;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot report}. */
@Command(name = "report", description = "Draws a run folder's report again. It needs nothing but that folder.")
public final class ReportCommand extends ComputingCommand {

    @CommandLine.Parameters(paramLabel = "DIR", description = "The run folder.")
    private Path path;

    @Option(names = "--out", paramLabel = "DIR", description = "Where to draw it (default: in the run folder).")
    private @Nullable Path out;

    public ReportCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public void run() {
        workers();
        List<Page> pages = Arrays.stream(Page.values())
                .filter(page -> Files.exists(page.content(path)))
                .toList();
        if (pages.isEmpty()) {
            throw new BadInputException(path
                    + (Files.isDirectory(path)
                            ? " has no " + Page.REPORT.content(path).getFileName()
                                    + ", so there is no report to draw; repeat the run's command, which reuses its finished stages"
                            : " is not a folder; give a run's folder"));
        }
        RunFolder folder = new RunFolder(out == null ? path : out, terminal);
        FolderLock lock = folder.lock();
        try (lock) {
            for (Page page : pages) {
                Report report = page.read(path);
                folder.publish(page, report, Map.of());
                folder.announce(page, report);
            }
        }
    }
}
