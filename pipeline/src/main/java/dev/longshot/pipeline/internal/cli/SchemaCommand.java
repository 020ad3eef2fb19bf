package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** {@code longshot schema}. */
@Command(name = "schema", description = "Prints the JSON Schema of a configuration, or of result.json.")
public final class SchemaCommand implements Runnable {
    private final Terminal terminal;

    @CommandLine.Parameters(paramLabel = "KIND", description = "config or result.")
    private String kind;

    public SchemaCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        SchemaFile schema =
                switch (kind) {
                    case "config" -> SchemaFile.CONFIG;
                    case "result" -> SchemaFile.RESULT;
                    default ->
                        throw new BadInputException("schema: expected config or result, but found '" + kind + "'");
                };
        terminal.write(schema.text());
    }
}
