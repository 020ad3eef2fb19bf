package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.internal.math.Numbers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * A black box outside this JVM. Each point gets its own folder, in which its output is kept, so an interrupted design repeats
 * no finished run. A run that fails is tried again, and then counted as failed.
 */
public final class Evaluations implements BlackBox {
    private static final String OUTPUT = "longshot-output.txt";
    private static final String FAILED = "failed";

    /** When this many runs fail before any succeeds, the fault is in the set-up and not in the points. */
    private static final int HOPELESS = 3;

    /** One attempt at a point, in its folder. */
    public interface Attempt {
        /** A fault means that this run failed. Any other exception stops the design. */
        double output(double[] inputs, Seed seed, Path folder) throws Protocol.Fault, IOException;
    }

    /** Makes the attempts of one black box, which the fingerprint stands for. */
    public record Source(Supplier<Attempt> connect, String fingerprint, int retries, int parallel) {}

    private final Source source;
    private final Attempt attempt;
    private final Execution execution;
    private final Semaphore places;
    private final AtomicInteger failures = new AtomicInteger();
    private volatile boolean succeeded;

    /**
     * Connects to the black box, unless a cluster will.
     *
     * @param remote present if the attempts are made on a cluster
     */
    public Evaluations(Source source, Execution execution, Optional<Attempt> remote) {
        this.source = source;
        this.execution = execution;
        attempt = remote.orElseGet(source.connect());
        places = new Semaphore(source.parallel());
    }

    @Override
    public double output(double[] inputs, Seed seed) {
        Path own = execution
                .folder()
                .toAbsolutePath()
                .resolve("evaluations")
                .resolve(Hashes.ofValues(source.fingerprint(), inputs, seed).substring(0, 16));
        places.acquireUninterruptibly();
        try {
            String stored = Files.exists(own.resolve(OUTPUT))
                    ? Files.readString(own.resolve(OUTPUT), StandardCharsets.ISO_8859_1)
                    : "";
            double kept = stored.endsWith("\n") ? Protocol.number(stored.strip()) : Double.NaN;
            double output = Double.isFinite(kept) || stored.equals(FAILED + "\n") ? kept : attempts(inputs, seed, own);
            if (Double.isFinite(output)) {
                succeeded = true;
            }
            return output;
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "the run at " + Arrays.toString(inputs) + " could not be made: "
                            + ExceptionUtils.getRootCauseMessage(e)
                            + "; finished runs are kept, and the same command goes on from them",
                    e);
        } finally {
            places.release();
        }
    }

    private double attempts(double[] inputs, Seed seed, Path own) throws IOException {
        for (int tried = 1; ; tried++) {
            execution.stop().check();
            // What an earlier attempt left must not pass for this one's output.
            FileUtils.deleteDirectory(own.toFile());
            Files.createDirectories(own);
            try {
                double output = attempt.output(inputs, seed, own);
                new AtomicFiles()
                        .add(own.resolve(OUTPUT), Numbers.exact(output) + "\n")
                        .commit();
                return output;
            } catch (IOException unreachable) {
                if (tried > source.retries()) {
                    throw unreachable;
                }
            } catch (Protocol.Fault fault) {
                if (tried > source.retries()) {
                    return failed(
                            own,
                            "the run at " + Arrays.toString(inputs) + ", in " + own + ", failed " + tried + " times: "
                                    + fault.getMessage());
                }
            }
        }
    }

    private double failed(Path own, String account) {
        // The signal that stops Longshot may have ended this run too.
        execution.stop().check();
        if (failures.incrementAndGet() >= Math.max(HOPELESS, source.parallel() + 1) && !succeeded) {
            throw new IllegalStateException("no run of the black box has succeeded; " + account);
        }
        execution.terminal().warn(account);
        if (succeeded) {
            // Later runs were chosen knowing that this one failed, so a design that goes on must find the same.
            new AtomicFiles().add(own.resolve(OUTPUT), FAILED + "\n").commit();
        }
        return Double.NaN;
    }

    static int parallel(Section section) {
        return section.get("parallel", Kind.count(1, 1_000), 1);
    }
}
