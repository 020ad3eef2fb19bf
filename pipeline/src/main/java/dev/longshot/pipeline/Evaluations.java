package dev.longshot.pipeline;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * A black box outside this JVM. Each point gets its own folder, in which its output is kept, so an interrupted design repeats
 * no finished run. A run that fails is tried again, and then counted as failed.
 */
final class Evaluations implements BlackBox {
    private static final String OUTPUT = "longshot-output.txt";

    /** When this many runs fail before any succeeds, the fault is in the set-up and not in the points. */
    private static final int HOPELESS = 3;

    /** One attempt at a point, in its folder. */
    interface Attempt {
        /** A fault means that this run failed. Any other exception stops the design. */
        double output(double[] inputs, Seed seed, Path folder) throws Protocol.Fault, IOException;
    }

    /** Makes the attempts of one black box, which the fingerprint stands for. */
    record Source(Supplier<Attempt> connect, String fingerprint, int retries, int parallel) {}

    private final Source source;
    private final Attempt attempt;
    private final RunFolder folder;
    private final Semaphore places;
    private final AtomicInteger failures = new AtomicInteger();
    private volatile boolean succeeded;

    Evaluations(Source source, RunFolder folder) {
        this.source = source;
        this.folder = folder;
        attempt = source.connect().get();
        places = new Semaphore(source.parallel());
    }

    @Override
    public double output(double[] inputs, Seed seed) {
        Path own = folder.path()
                .toAbsolutePath()
                .resolve("evaluations")
                .resolve(Hashes.ofValues(source.fingerprint(), inputs, seed).substring(0, 16));
        places.acquireUninterruptibly();
        try {
            double stored = Files.exists(own.resolve(OUTPUT))
                    ? Protocol.number(Files.readString(own.resolve(OUTPUT)).strip())
                    : Double.NaN;
            double output = Double.isFinite(stored) ? stored : attempts(inputs, seed, own);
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
                    return failed("the run at " + Arrays.toString(inputs) + ", in " + own + ", failed " + tried
                            + " times: " + fault.getMessage());
                }
            }
        }
    }

    private double failed(String account) {
        if (failures.incrementAndGet() >= Math.max(HOPELESS, source.parallel() + 1) && !succeeded) {
            throw new IllegalStateException("no run of the black box has succeeded; " + account);
        }
        folder.terminal().warn(account);
        return Double.NaN;
    }
}
