package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.math.Numbers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * A black box outside this JVM. Each point gets its own folder, in which its output is kept, so an interrupted design repeats
 * no finished run. A run that fails is tried again, and then counted as failed.
 */
public final class Evaluations implements AutoCloseable {
    private static final String FOLDER = "evaluations";
    private static final String OUTPUT = "longshot-output.txt";
    private static final String FAILED = "failed";
    private static final double[] NOTHING = {};

    /** When this many runs fail before any succeeds, the fault is in the set-up and not in the points. */
    private static final int HOPELESS = 3;
    /** The failures that get a warning of their own. */
    private static final int REPORTED = 20;
    /** The runs that are recorded, to be made again. */
    private static final int RECORDED = 5;

    /** The least time of a run that is kept although it needs no folder. */
    private static final long WORTH_KEEPING_NANOS = 50_000_000;

    /** One attempt at a point, in its folder. */
    public interface Attempt {
        /** What {@link Outputs#kept} keeps of it. A fault means that this run failed. So does an exception of the user's code, far out or where failures count. Any other stops the job. */
        double[] outputs(double[] inputs, Seed seed, Path folder) throws Protocol.Fault, IOException;

        /** If not, a point gets its folder only when its run is slow enough to be worth keeping. */
        default boolean needsFolder() {
            return true;
        }
    }

    /**
     * Makes the attempts of one black box, which the fingerprint stands for.
     *
     * @param loaded a hash of the files that it was found to load, beyond the named ones
     * @param portable what a worker's copy must have in common with it
     * @param replays the recorded runs that are made again before any work is reused
     */
    public record Source(
            Supplier<Attempt> connect,
            String fingerprint,
            int retries,
            int parallel,
            String loaded,
            String portable,
            int replays) {}

    /**
     * What the job's event says of a run.
     *
     * @param sign 1 if the event is in the output's upper tail, and −1 if in the lower
     * @param farOut whether some inputs are so unlikely that a black box may well fail on them
     */
    public record Expected(int sign, boolean failuresCount, Predicate<double[]> farOut) {}

    private final Source source;
    private final Attempt attempt;
    private final Execution execution;
    private final Semaphore places;
    private final AtomicInteger failures = new AtomicInteger();
    private final ModelVersions.Place place;
    private final Expected expected;
    private final ExtremeCalls extremes;
    private volatile boolean succeeded;

    /**
     * Connects to the black box, unless a cluster will.
     *
     * @param remote present if the attempts are made on a cluster
     */
    public Evaluations(
            Source source,
            Execution execution,
            Optional<Attempt> remote,
            ModelVersions.Place place,
            Expected expected) {
        this.expected = expected;
        extremes = new ExtremeCalls(place, expected.sign);
        this.source = source;
        this.execution = execution;
        attempt = remote.orElseGet(source.connect());
        places = new Semaphore(source.parallel());
        this.place = place;
    }

    /** Finds the version of a black box among those that a run folder knows, by making recorded runs again. */
    public static ModelVersions.Place version(Source source, Path folder, Terminal terminal, Optional<Attempt> remote) {
        Path own = folder.toAbsolutePath().resolve(FOLDER).resolve("replay");
        AtomicBoolean first = new AtomicBoolean(true);
        ModelVersions.Model model = call -> {
            if (first.getAndSet(false)) {
                terminal.note(
                        "Recorded runs are made again, to see that the black box has not changed (blackbox.replay: 0 spares that).");
            }
            for (int tried = 0; ; tried++) {
                try {
                    FileUtils.deleteDirectory(own.toFile());
                    Attempt attempt = remote.orElseGet(source.connect());
                    Files.createDirectories(own);
                    return attempt.outputs(call.inputs(), Seed.of(call.seed()), own);
                } catch (SimulatorException raised) {
                    return new double[] {Double.NaN};
                } catch (Protocol.Fault | IOException e) {
                    if (tried >= source.retries()) {
                        throw new IllegalStateException(
                                "the run at " + Arrays.toString(call.inputs()) + " once succeeded, and now fails: "
                                        + e.getMessage() + "\nThe finished work is kept.",
                                e);
                    }
                }
            }
        };
        return new ModelVersions(folder, source.fingerprint(), terminal)
                .place(source.loaded(), model, source.replays());
    }

    /** Reads the key {@code replay}. It changes no result, so it is kept out of what a design's stages depend on. */
    public static int replays(Section section) {
        int count = section.get("replay", Kind.count(0, RECORDED), 1);
        section.forget("replay");
        return count;
    }

    /** What is kept of the run at a point; nothing if it failed. */
    public double[] outputs(double[] inputs, Seed seed) {
        String name = Hashes.ofValues(source.fingerprint(), inputs, seed).substring(0, 16);
        Path own = execution.folder().toAbsolutePath().resolve(FOLDER).resolve(name);
        places.acquireUninterruptibly();
        try {
            String stored = Files.exists(own.resolve(OUTPUT))
                    ? Files.readString(own.resolve(OUTPUT), StandardCharsets.ISO_8859_1)
                    : "";
            double[] kept = stored.endsWith("\n")
                    ? Arrays.stream(stored.strip().split(" "))
                            .mapToDouble(Protocol::number)
                            .toArray()
                    : NOTHING;
            double[] outputs = stored.equals(FAILED + "\n")
                    ? NOTHING
                    : Arrays.stream(kept).anyMatch(Double::isFinite) ? kept : attempts(inputs, seed, own);
            if (outputs.length > 0) {
                succeeded = true;
            }
            if (outputs.length > 0 && Arrays.stream(outputs).allMatch(Double::isFinite)) {
                ModelVersions.Call call = new ModelVersions.Call(inputs, seed.value(), outputs);
                place.record(call, RECORDED);
                extremes.add(call);
            }
            return outputs;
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

    /** Completes the record of the calls. */
    @Override
    public void close() {
        extremes.write();
    }

    private double[] attempts(double[] inputs, Seed seed, Path own) throws IOException {
        for (int tried = 1; ; tried++) {
            execution.stop().check();
            if (attempt.needsFolder()) {
                // What an earlier attempt left must not pass for this one's output.
                FileUtils.deleteDirectory(own.toFile());
                Files.createDirectories(own);
            }
            try {
                long began = System.nanoTime();
                double[] output = attempt.outputs(inputs, seed, own);
                if (attempt.needsFolder() || System.nanoTime() - began > WORTH_KEEPING_NANOS) {
                    keep(
                            own,
                            Arrays.stream(output)
                                    .mapToObj(value -> Double.isFinite(value) ? Numbers.exact(value) : "NaN")
                                    .collect(Collectors.joining(" ")));
                }
                return output;
            } catch (IOException unreachable) {
                if (tried > source.retries()) {
                    throw unreachable;
                }
            } catch (Protocol.Fault | SimulatorException fault) {
                boolean farOut = expected.farOut.test(inputs);
                if (fault instanceof SimulatorException raised && !farOut && !expected.failuresCount) {
                    throw raised;
                }
                if (tried > source.retries()) {
                    String where = Arrays.toString(inputs) + (attempt.needsFolder() ? ", in " + own + "," : "");
                    String often = tried > 1 ? " " + tried + " times" : "";
                    return failed(
                            own,
                            "the run at " + where + " failed" + often + ": " + fault.getMessage(),
                            farOut && fault instanceof SimulatorException);
                }
            }
        }
    }

    /** @param raisedFarOut whether it is to be expected, and so gets no warning */
    private double[] failed(Path own, String account, boolean raisedFarOut) {
        // The signal that stops Longshot may have ended this run too.
        execution.stop().check();
        if (raisedFarOut && succeeded) {
            return NOTHING;
        }
        if (failures.incrementAndGet() >= Math.max(HOPELESS, source.parallel() + 1) && !succeeded) {
            throw new IllegalStateException("no run of the black box has succeeded; " + account);
        }
        if (failures.get() <= REPORTED) {
            String last = failures.get() == REPORTED ? "; further failures are only counted" : "";
            execution.terminal().warn(account + last);
        }
        if (succeeded && attempt.needsFolder()) {
            // Later runs were chosen knowing that this one failed, so a design that goes on must find the same.
            keep(own, FAILED);
        }
        return NOTHING;
    }

    private static void keep(Path own, String output) {
        new AtomicFiles().add(own.resolve(OUTPUT), output + "\n").commit();
    }

    static int parallel(Section section) {
        return section.get("parallel", Kind.count(1, 1_000), 1);
    }
}
