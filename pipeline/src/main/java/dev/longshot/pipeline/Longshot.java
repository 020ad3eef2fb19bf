package dev.longshot.pipeline;

import dev.longshot.datasets.DataFileException;
import dev.longshot.dynamics.internal.VectorApi;
import dev.longshot.pipeline.internal.cli.AddCommand;
import dev.longshot.pipeline.internal.cli.CheckCommand;
import dev.longshot.pipeline.internal.cli.DevicesCommand;
import dev.longshot.pipeline.internal.cli.FitCommand;
import dev.longshot.pipeline.internal.cli.InitCommand;
import dev.longshot.pipeline.internal.cli.PathsCommand;
import dev.longshot.pipeline.internal.cli.PredictCommand;
import dev.longshot.pipeline.internal.cli.QueryCommand;
import dev.longshot.pipeline.internal.cli.ReportCommand;
import dev.longshot.pipeline.internal.cli.RunCommand;
import dev.longshot.pipeline.internal.cli.SchemaCommand;
import dev.longshot.pipeline.internal.cli.ServeCommand;
import dev.longshot.pipeline.internal.cli.Signals;
import dev.longshot.pipeline.internal.cli.SimulateCommand;
import dev.longshot.pipeline.internal.cli.SuggestCommand;
import dev.longshot.pipeline.internal.cli.TrainCommand;
import dev.longshot.pipeline.internal.cli.WarmUpCommand;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Stopped;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.internal.plan.Memory;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. Exit codes: 0, done; 2, bad input; 1, the run failed; 3, it was stopped, and can go on. */
@Command(
        name = "longshot",
        description = "Estimates how likely a rare, extreme event is.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT)
public final class Longshot {
    private static final int FAILED = 1;
    private static final int BAD_INPUT = 2;
    private static final int STOPPED = 3;

    private Longshot() {}

    /** Runs one command, and exits with its code. */
    public static void main(String[] args) {
        System.setProperty("java.awt.headless", "true");
        Terminal terminal = new Terminal(
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                Boolean.getBoolean("longshot.screen"));
        if (!VectorApi.load()) {
            terminal.warn(
                    "the Vector API could not be loaded, so the solvers are slower; add --add-modules=jdk.incubator.vector to LONGSHOT_JAVA_OPTS");
        }
        Version.mismatch().ifPresent(terminal::warn);
        Stop stop = Stop.fromNow();
        Signals.sendTo(stop, terminal);
        System.exit(execute(terminal, stop, args));
    }

    static int execute(Terminal terminal, Stop stop, String... args) {
        List<Runnable> all = List.of(
                new RunCommand(terminal, stop),
                new TrainCommand(terminal, stop),
                new CheckCommand(terminal),
                new DevicesCommand(terminal),
                new SimulateCommand(terminal),
                new PathsCommand(terminal),
                new SuggestCommand(terminal),
                new FitCommand(terminal),
                new PredictCommand(terminal),
                new QueryCommand(terminal),
                new ReportCommand(terminal),
                new SchemaCommand(terminal),
                new InitCommand(terminal),
                new AddCommand(terminal),
                new ServeCommand(terminal, Longshot::within),
                new WarmUpCommand(Longshot::within));
        // Reading every command's options is a good part of the start-up, so only the one that is named is read.
        String first = args.length > 0 ? args[0] : "";
        List<Runnable> named = all.stream()
                .filter(command -> first.equals(
                        command.getClass().getAnnotation(Command.class).name()))
                .toList();
        CommandLine commands = new CommandLine(new Longshot());
        (named.isEmpty() ? all : named).forEach(commands::addSubcommand);
        commands.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setOut(terminal.out())
                .setErr(terminal.err())
                .setExecutionExceptionHandler((failure, command, parsed) -> explain(failure, terminal));
        commands.getCommandSpec().version("Longshot " + Version.current());
        try {
            return commands.execute(args);
        } catch (OutOfMemoryError e) {
            terminal.note(
                    "error: out of memory; use fewer particles, snapshots or samples per batch, or " + Memory.MEND);
            return FAILED;
        } catch (LinkageError e) {
            terminal.note(
                    "error: a library could not be loaded on this machine: " + ExceptionUtils.getRootCauseMessage(e));
            return FAILED;
        }
    }

    /** A command that another one runs. */
    private static int within(Terminal terminal, String[] args) {
        return execute(terminal, Stop.fromNow(), args);
    }

    private static int explain(Exception failure, Terminal terminal) {
        if (Boolean.getBoolean("longshot.trace")) {
            failure.printStackTrace(terminal.err());
        }
        if (failure instanceof Stopped) {
            terminal.note("The run was " + failure.getMessage()
                    + ". The finished work is kept, and the same command goes on from it.");
            return STOPPED;
        }
        terminal.note("error: " + Objects.requireNonNullElse(failure.getMessage(), failure.toString()));
        return failure instanceof BadInputException || failure instanceof DataFileException ? BAD_INPUT : FAILED;
    }
}
