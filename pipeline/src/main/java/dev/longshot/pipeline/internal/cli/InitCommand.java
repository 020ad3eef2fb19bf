package dev.longshot.pipeline.internal.cli;

import dev.longshot.dynamics.Model;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Resources;
import dev.longshot.pipeline.internal.support.Terminal;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot init}. It replaces no file but its own copy of the schema. */
@Command(
        name = "init",
        description = "Writes a commented starter configuration, NAME.yaml, and any files that go with it.")
public final class InitCommand implements Runnable {
    /** Each template, with the files that it has beside its configuration. */
    static final Map<String, List<String>> TEMPLATES = new TreeMap<>(Map.of(
            "equations",
            List.of(),
            "python",
            List.of("model.py"),
            "c",
            List.of("model.c"),
            "fortran",
            List.of("model.f90"),
            "restart",
            List.of("restart.py"),
            "java",
            List.of("DoubleWell.java"),
            "design",
            List.of(),
            "command",
            List.of("experiment.py"),
            "umbridge",
            List.of()));

    private final Terminal terminal;

    @CommandLine.Parameters(
            paramLabel = "NAME",
            description = "The configuration's name. A template's name also chooses it.")
    private String name;

    @Option(
            names = "--template",
            paramLabel = "KIND",
            description = "equations (the default), python, c, fortran, restart, java, design, command or umbridge.")
    private @Nullable String template;

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write (default: here).")
    private Path out = Path.of("");

    public InitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        Path config = out.resolve(name.matches(".*\\.ya?ml") ? name : name + ".yaml");
        String asked = Objects.requireNonNullElse(template, RunFolder.stem(config));
        String kind = asked.equals("process")
                ? "python"
                : template == null && !TEMPLATES.containsKey(asked) ? "equations" : asked;
        List<String> extras = TEMPLATES.get(kind);
        if (extras == null) {
            throw new BadInputException("--template: expected one of " + String.join(", ", TEMPLATES.keySet())
                    + ", but found '" + kind + "'");
        }
        Path schema = SchemaFile.beside(config);
        Map<Path, String> texts = new LinkedHashMap<>(Map.of(
                config,
                "# yaml-language-server: $schema=./" + schema.getFileName() + "\n"
                        + resource(kind + ".yaml")
                                .replace("LONGSHOT_JARS", libraries())
                                .replace(
                                        "CONFIG_FILE",
                                        String.valueOf(config.getFileName()).replaceAll("\\p{Cc}", "?"))));
        extras.forEach(extra -> texts.put(config.resolveSibling(extra), resource(extra)));
        AtomicFiles files = new AtomicFiles();
        texts.forEach((file, text) -> {
            if (Files.exists(file)) {
                throw new BadInputException(
                        file + " exists already, and is left as it is; choose another name, or a folder with --out");
            }
            files.add(file, text);
        });
        files.add(schema, SchemaFile.CONFIG.text()).commit();
        texts.keySet().forEach(file -> terminal.out().println("Wrote " + file));
        terminal.out().println("Wrote " + schema + ", from which an editor completes and checks the keys");
        terminal.out()
                .println("This is the template '" + kind + "'; its first lines say what to do next. The others are "
                        + String.join(
                                ", ",
                                TEMPLATES.keySet().stream()
                                        .filter(other -> !other.equals(kind))
                                        .toList()) + ".");
    }

    /** The class path that a user's class compiles against. */
    private static String libraries() {
        try {
            return Path.of(Model.class
                            .getProtectionDomain()
                            .getCodeSource()
                            .getLocation()
                            .toURI())
                    .toString();
        } catch (URISyntaxException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String resource(String name) {
        return Resources.text("/templates/" + name);
    }
}
