package dev.longshot.pipeline.internal.jobs;

import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.external.ProcessSimulator;
import dev.longshot.pipeline.internal.external.Program;
import dev.longshot.pipeline.internal.external.Protocol;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.internal.math.Numbers;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;

/**
 * The files of a run's jobs. Each job is a script for {@code sh}, which is the same under every scheduler. The program writes under temporary
 * names, and the script gives the output its own name last; so a job is finished exactly if that file exists.
 */
record JobFolder(Path path, Program program) {
    private static final int QUOTED_LINES = 8;

    /** A word as the shell reads it back, whatever it holds. */
    static String quoted(Object word) {
        return "'" + word.toString().replace("'", "'\\''") + "'";
    }

    Path script(Job job) {
        return file(job, "sh");
    }

    Path restart(Job job) {
        return file(job, "restart");
    }

    /** Whether it has ended, well or not. */
    boolean ended(Job job) {
        return Files.exists(file(job, "out")) || Files.exists(file(job, "failed"));
    }

    /** Writes a job's script, and clears away an earlier attempt's failure. */
    void prepare(Job job) {
        Job parent = job.parent();
        String script = """
                #!/bin/sh
                job=%s
                if [ -e "$job.out" ]; then exit 0; fi
                own="$job.$(uname -n).$$"
                { cd %s && %s %s "$own.new" %s %s %s %s; } </dev/null >"$own.part" 2>"$job.err"
                code=$?
                if [ $code = 0 ] && [ -f "$own.new" ]; then mv -f "$own.new" "$job.restart" && exec mv -f "$own.part" "$job.out"; fi
                rm -f "$own.new" "$own.part"
                echo $code >"$own.code" && mv -f "$own.code" "$job.failed"
                exit 1
                """.formatted(
                        quoted(path.resolve(job.label())),
                        quoted(program.directory()),
                        program.arguments().stream().map(JobFolder::quoted).collect(Collectors.joining(" ")),
                        parent == null ? "-" : quoted(restart(parent)),
                        job.from(),
                        job.to(),
                        ProcessSimulator.text(job.seed()),
                        Numbers.exact(job.size()));
        delete(job, "failed");
        try {
            Files.createDirectories(path);
            // A script that is running must not change under its shell.
            if (Files.notExists(script(job)) || !Files.readString(script(job)).equals(script)) {
                Files.move(
                        Files.writeString(file(job, "sh.part"), script), script(job), StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException e) {
            throw AtomicFiles.failure(script(job), e);
        }
    }

    /**
     * The observable after each of a job's steps; nothing if it has not ended. A value that is not finite is NaN.
     *
     * @throws Protocol.Fault if it has failed; its output is then deleted
     */
    Optional<double[]> result(Job job) throws Protocol.Fault {
        Optional<List<String>> printed = lines(job, "out");
        if (printed.isEmpty()) {
            Optional<String> code = lines(job, "failed").map(lines -> String.join("", lines));
            if (code.isPresent()) {
                throw fault(
                        job,
                        code.get().equals("0")
                                ? "it ended without writing its restart file NEW"
                                : "it ended with the exit code " + code.get());
            }
            return Optional.empty();
        }
        try {
            if (printed.get().size() != job.to() - job.from()) {
                throw new Protocol.Fault("it printed " + printed.get().size() + " values for " + (job.to() - job.from())
                        + " steps; print Q after each step, one to a line, and all else to the error stream");
            }
            double[] observables = new double[printed.get().size()];
            for (int step = 0; step < observables.length; step++) {
                observables[step] = Protocol.numbersOrBlowUp(printed.get().get(step), 1)[0];
            }
            delete(job, "sh", "err", "failed");
            return Optional.of(observables);
        } catch (Protocol.Fault wrong) {
            forget(job);
            throw fault(job, String.valueOf(wrong.getMessage()));
        }
    }

    /** Has a job count as not yet run. */
    void forget(Job job) {
        delete(job, "out", "restart");
    }

    /** Deletes what attempts that were cut off have left. */
    void sweep() {
        Arrays.stream(Objects.requireNonNullElse(path.toFile().listFiles(), new File[0]))
                .filter(file -> file.getName().matches("[0-9a-f]+\\..+\\.\\d+\\.(new|part|code)"))
                .forEach(FileUtils::deleteQuietly);
    }

    Protocol.Fault fault(Job job, String problem) {
        List<String> errors = lines(job, "err").orElse(List.of());
        return new Protocol.Fault(problem
                + errors.stream()
                        .skip(Math.max(0, errors.size() - QUOTED_LINES))
                        .map(line -> "\n  " + StringUtils.abbreviate(line, 300))
                        .collect(Collectors.joining("", errors.isEmpty() ? "" : "; its last lines:", "")));
    }

    private Optional<List<String>> lines(Job job, String kind) {
        try {
            return Optional.of(new String(Files.readAllBytes(file(job, kind)), StandardCharsets.UTF_8)
                    .lines()
                    .map(String::strip)
                    .filter(line -> !line.isEmpty())
                    .toList());
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        } catch (IOException e) {
            throw new DataFileException(file(job, kind), e);
        }
    }

    private void delete(Job job, String... kinds) {
        Stream.of(kinds).forEach(kind -> FileUtils.deleteQuietly(file(job, kind).toFile()));
    }

    private Path file(Job job, String kind) {
        return path.resolve(job.label() + "." + kind);
    }
}
