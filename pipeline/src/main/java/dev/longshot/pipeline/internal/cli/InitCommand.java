package dev.longshot.pipeline.internal.cli;

import dev.longshot.dynamics.Model;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Resources;
import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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
    static final Map<String, List<String>> TEMPLATES = new TreeMap<>(Map.ofEntries(
            Map.entry("equations", List.of()),
            Map.entry("python", List.of("model.py")),
            Map.entry("c", List.of("model.c")),
            Map.entry("fortran", List.of("model.f90")),
            Map.entry("restart", List.of("restart.py")),
            Map.entry("jobs", List.of("job.py")),
            Map.entry("java", List.of("DoubleWell.java")),
            Map.entry("design", List.of()),
            Map.entry("command", List.of("experiment.py")),
            Map.entry("umbridge", List.of())));

    private final Terminal terminal;

    @CommandLine.Parameters(
            paramLabel = "NAME",
            description = "The configuration's name. A template's name also chooses it.")
    private String name;

    @Option(
            names = "--template",
            paramLabel = "KIND",
            description =
                    "equations (the default), python, c, fortran, restart, jobs, java, design, command or umbridge.")
    private @Nullable String template;

    @Option(
            names = "--example",
            description = "Writes the worked configuration of that name, such as ks-full, in place of a template.")
    private boolean example;

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write (default: here).")
    private Path out = Path.of("");

    public InitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        Path config = out.resolve(name.matches(".*\\.ya?ml") ? name : name + ".yaml");
        if (example) {
            write(config, worked(RunFolder.stem(config)), List.of());
            return;
        }
        String asked = Objects.requireNonNullElse(template, RunFolder.stem(config));
        String kind = asked.equals("process")
                ? "python"
                : template == null && !TEMPLATES.containsKey(asked) ? "equations" : asked;
        List<String> extras = TEMPLATES.get(kind);
        if (extras == null) {
            throw new BadInputException("--template: expected one of " + String.join(", ", TEMPLATES.keySet())
                    + ", but found '" + kind + "'");
        }
        String shownName = String.valueOf(config.getFileName()).replaceAll("\\p{Cc}", "?");
        String libraries = Resources.jarOf(Model.class).toString();
        String yaml =
                resource(kind + ".yaml").replace("LONGSHOT_JARS", libraries).replace("CONFIG_FILE", shownName);
        write(config, yaml, extras);
        List<String> others = new ArrayList<>(TEMPLATES.keySet());
        others.remove(kind);
        terminal.print("This is the template '" + kind + "'; its first lines say what to do next. The others are "
                + String.join(", ", others) + ".");
    }

    private String worked(String stem) {
        String path = "/examples/" + stem + ".yaml";
        if (template != null || InitCommand.class.getResource(path) == null) {
            throw new BadInputException(
                    template != null
                            ? "--example: give this or a --template, but not both"
                            : "--example: there is none named '" + stem
                                    + "'; the manual's gallery and guides name them, such as ks-full and ou-auto");
        }
        return Resources.text(path)
                .replaceFirst("^# yaml-language-server.*\\n", "")
                .replace("training-configs/", "");
    }

    private void write(Path config, String yaml, List<String> extras) {
        Path schema = SchemaFile.beside(config);
        Map<Path, String> texts = new LinkedHashMap<>();
        texts.put(config, "# yaml-language-server: $schema=./" + schema.getFileName() + "\n" + yaml);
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
        texts.keySet().forEach(file -> terminal.print("Wrote " + file));
        terminal.print("Wrote " + schema + ", from which an editor completes and checks the keys");
    }

    private static String resource(String name) {
        return Resources.text("/templates/" + name);
    }
}
