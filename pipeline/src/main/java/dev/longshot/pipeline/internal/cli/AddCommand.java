package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.OptionalPart;
import dev.longshot.pipeline.internal.support.Progress;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.LongConsumer;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot add}. The wheel has a folder for each part, with Longshot's own files for it and a list of the others. */
@Command(name = "add", description = "Adds an optional part: spark, pytorch, cuda (PyTorch for GPUs) or onnx.")
public final class AddCommand implements Runnable {
    private static final String LIST = "artifacts.txt";
    private static final Artifacts.Artifact ONNX = new Artifacts.Artifact(
            "5933bbc0c6c4d89afc04bf7c11011de23a947509c1352e5bf5936e62a84e4d10",
            "com/microsoft/onnxruntime/onnxruntime/%1$s/onnxruntime-%1$s.jar".formatted(OptionalPart.ONNX_VERSION));

    private final Terminal terminal;

    @CommandLine.Parameters(paramLabel = "PART", arity = "1..*", description = "spark, pytorch, cuda or onnx.")
    private List<OptionalPart> parts = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "PLACE",
            description = "A folder that --save filled, or the address of a Maven repository.")
    private @Nullable String from;

    @Option(
            names = "--save",
            paramLabel = "DIR",
            description = "Only puts the files in this folder, for a machine with no network.")
    private @Nullable Path save;

    public AddCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        try {
            Artifacts source = new Artifacts(Optional.ofNullable(from));
            for (OptionalPart part : parts) {
                Path own = OptionalPart.home().resolve("parts").resolve(part.word());
                if (part == OptionalPart.ONNX || Files.isDirectory(own)) {
                    add(part, own, source);
                } else if (System.getProperty("longshot.sources") != null && from == null && save == null) {
                    terminal.print(
                            "In a checkout, the launcher has Maven fetch " + part.word() + " when a command needs it.");
                } else {
                    throw new BadInputException("only the Longshot that pip installs can add " + part.word()
                            + " so; install that, or build an archive with -P"
                            + (part == OptionalPart.PYTORCH ? "torch" : part.word()));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(
                    e.getMessage() + ". Without a network, use --save on another machine and --from here", e);
        }
    }

    /** The part appears whole or not at all. */
    private void add(OptionalPart part, Path own, Artifacts source) throws IOException {
        List<Artifacts.Artifact> artifacts = part == OptionalPart.ONNX
                ? List.of(ONNX)
                : Files.readAllLines(own.resolve(LIST)).stream()
                        .map(line -> line.split(" ", 2))
                        .map(words -> new Artifacts.Artifact(words[0], words[1]))
                        .toList();
        Path target = save == null ? part.folder().toAbsolutePath() : save;
        Path scratch = Files.createDirectory(Files.createDirectories(save == null ? target.resolveSibling("") : save)
                .resolve(".adding-" + UUID.randomUUID()));
        try (Progress progress = new Progress(part.word(), terminal)) {
            LongConsumer done = progress.start(artifacts.size());
            Path jars = save == null && part == OptionalPart.SPARK
                    ? Files.createDirectory(scratch.resolve("jars"))
                    : scratch;
            for (Artifacts.Artifact artifact : artifacts) {
                source.copy(artifact, jars.resolve(artifact.name()));
                done.accept(1);
            }
            if (save != null) {
                for (Artifacts.Artifact artifact : artifacts) {
                    Files.move(
                            scratch.resolve(artifact.name()),
                            save.resolve(artifact.name()),
                            StandardCopyOption.REPLACE_EXISTING);
                }
            } else {
                if (Files.isDirectory(own)) {
                    FileUtils.copyDirectory(own.toFile(), scratch.toFile());
                }
                FileUtils.deleteDirectory(target.toFile());
                Files.move(scratch, target);
            }
        } finally {
            FileUtils.deleteQuietly(scratch.toFile());
        }
        terminal.print((save == null ? "Added " : "Saved ") + part.word() + " in " + target);
    }
}
