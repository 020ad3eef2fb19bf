package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.report.Columns;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * A command that is run once for each point, in that point's folder. It gets the inputs in {@code inputs.csv} and in place
 * of {@code {name}} in its arguments, and the last line that it prints is the output, or the outputs.
 */
public record CommandBox(Program program, Columns inputs, Outputs outputs) implements Evaluations.Attempt {
    private static final String PRINTED = "stdout.txt";
    private static final int MAX_LINE = 10_000;

    public static Evaluations.Source read(Section section, Columns inputs, Outputs outputs) {
        Program program = Program.read(section, 7 * 86_400);
        CommandBox box = new CommandBox(program, inputs, outputs);
        String fingerprint = Hashes.ofValues(program.fingerprint(), inputs.names());
        return new Evaluations.Source(
                () -> box,
                outputs.mark(
                        inputs.categories().isEmpty()
                                ? fingerprint
                                : Hashes.ofValues(fingerprint, inputs.categories())),
                program.retries(),
                Evaluations.parallel(section),
                program.found(),
                program.portable(),
                Evaluations.replays(section));
    }

    @Override
    public double[] outputs(double[] point, Seed seed, Path folder) throws Protocol.Fault, IOException {
        Files.writeString(folder.resolve("inputs.csv"), inputs.csv(Stream.of(point)));
        Path printed = folder.resolve(PRINTED);
        List<String> arguments = new ArrayList<>(program.arguments());
        arguments.replaceAll(argument -> filled(argument, point, seed));
        ProcessBuilder command =
                new ProcessBuilder(arguments).directory(folder.toFile()).redirectOutput(printed.toFile());
        try (Child child = new Child(command)) {
            child.process().getOutputStream().close();
            if (!child.ends(program.timeout())) {
                throw new Protocol.Fault(
                        "it took over " + Numbers.brief(program.timeout()) + " s; " + child.postMortem());
            }
            AtomicReference<String> last = new AtomicReference<>("");
            Child.Lines.inGroups(
                    Files.newInputStream(printed), MAX_LINE, lines -> last.set(lines.get(lines.size() - 1)));
            double[] output = outputs.kept(numbers(Objects.requireNonNull(last.get())));
            if (!Double.isFinite(outputs.output(output))) {
                String expected = outputs.count() > 1 ? outputs.count() + " finite numbers" : "a finite number";
                throw new Protocol.Fault("its last line of output was '" + last.get() + "', and not " + expected + "; "
                        + child.postMortem());
            }
            if (child.process().exitValue() != 0) {
                throw new Protocol.Fault(child.postMortem());
            }
            return output;
        }
    }

    /** Decimal commas give too many numbers, and so are never misread. */
    private double[] numbers(String line) {
        String[] words = outputs.count() == 1 ? new String[] {line} : StringUtils.split(line, " \t,;");
        double[] values = Arrays.stream(words).mapToDouble(Protocol::number).toArray();
        return values.length == outputs.count() ? values : Vectors.tabulate(outputs.count(), k -> Double.NaN);
    }

    /** An argument that names a file beside the configuration must still find it from the point's folder. */
    private String filled(String argument, double[] point, Seed seed) {
        if (Files.isRegularFile(program.directory().resolve(argument))) {
            return program.directory().resolve(argument).normalize().toString();
        }
        String text = argument;
        for (int j = 0; j < point.length; j++) {
            text = text.replace("{" + inputs.names().get(j) + "}", inputs.text(j, point[j]));
        }
        return text.replace("{seed}", ProcessSimulator.text(seed));
    }
}
