package dev.longshot.pipeline.internal.cli;

import com.google.gson.Gson;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.function.ToIntBiFunction;
import picocli.CommandLine.Command;

/**
 * {@code longshot serve}, by which the Python package keeps one engine for many commands. Each line of the standard input is a command's
 * arguments, as a JSON array. Each gets one line of JSON back, with its exit code and what it printed. The end of the input ends the engine.
 */
@Command(name = "serve", hidden = true, description = "Runs the commands that a program sends, one after another.")
public final class ServeCommand implements Runnable {
    private final Terminal terminal;
    private final ToIntBiFunction<Terminal, String[]> commands;

    private record Reply(int code, String out, String err) {}

    /** @param commands runs one, and gives its exit code */
    public ServeCommand(Terminal terminal, ToIntBiFunction<Terminal, String[]> commands) {
        this.terminal = terminal;
        this.commands = commands;
    }

    @Override
    public void run() {
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                .lines()
                .forEach(line -> {
                    StringWriter out = new StringWriter();
                    StringWriter err = new StringWriter();
                    int code = commands.applyAsInt(
                            new Terminal(new PrintWriter(out, true), new PrintWriter(err, true), false),
                            Json.read(line, String[].class));
                    terminal.write(new Gson().toJson(new Reply(code, out.toString(), err.toString())) + "\n");
                });
    }
}
