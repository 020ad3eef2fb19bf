package dev.longshot.pipeline.internal.store;

import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.StateStore;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/**
 * The states of one stage's paths, each in a file: large arrays in single precision, or a program's restart files. It stops taking them
 * when it has used most of the disk, since a run must not fail for its paths.
 */
public final class StateFolder implements StateStore {
    /** The share of the space that was free at first which it leaves. */
    private static final double SPARED = 0.25;

    private final Path folder;
    private final Optional<Execution.RestartFiles> restarts;
    private final Terminal terminal;

    /** Names do not repeat those that an earlier attempt has left. */
    private final AtomicLong names = new AtomicLong(1_000 * System.currentTimeMillis());

    private final AtomicLong spared = new AtomicLong(-1);
    private final AtomicBoolean full = new AtomicBoolean();

    StateFolder(Path folder, Optional<Execution.RestartFiles> restarts, Terminal terminal) {
        this.folder = folder;
        this.restarts = restarts;
        this.terminal = terminal;
    }

    /** A handle is a file's name, and the steps by which a restart file is ahead of its point. */
    @Override
    public double[] put(double[] state) {
        try {
            Files.createDirectories(folder);
            long free = folder.toFile().getUsableSpace();
            spared.compareAndSet(-1, (long) (SPARED * (double) free));
            if (free < spared.get()) {
                if (!full.getAndSet(true)) {
                    terminal.warn(
                            "the disk is filling up, so some states of the paths are not kept; lower keep.paths, or raise keep.every");
                }
                return new double[0];
            }
            double[] handle = {(double) names.incrementAndGet(), 0};
            if (restarts.isPresent()) {
                return restarts.get().linked(state, handle, this::file);
            }
            ByteBuffer bytes = ByteBuffer.allocate(state.length * Float.BYTES);
            Arrays.stream(state).forEach(value -> bytes.putFloat((float) value));
            Files.write(file(handle), bytes.array());
            return handle;
        } catch (IOException e) {
            throw AtomicFiles.failure(folder, e);
        }
    }

    @Override
    public double[] get(double[] handle) {
        if (handle.length == 0 || restarts.isPresent()) {
            return new double[0];
        }
        try {
            FloatBuffer values =
                    ByteBuffer.wrap(Files.readAllBytes(file(handle))).asFloatBuffer();
            return Vectors.tabulate(values.remaining(), values::get);
        } catch (IOException deleted) {
            return new double[0];
        }
    }

    public Path file(double[] handle) {
        return folder.resolve(String.valueOf((long) handle[0]));
    }

    /** A restart file's size, rounded up to a power of 2 so that it hardly matters which is measured. */
    @Override
    public OptionalDouble stateBytes() {
        return restarts.isEmpty()
                ? OptionalDouble.empty()
                : files().findAny().stream()
                        .mapToDouble(file -> 2.0 * Long.highestOneBit(file.length() | 1))
                        .findAny();
    }

    @Override
    public boolean outsideHeap() {
        return true;
    }

    @Override
    public void remove(double handle) {
        FileUtils.deleteQuietly(file(new double[] {handle}).toFile());
    }

    @Override
    public void retain(Set<Double> handles) {
        files().filter(file -> file.getName().matches("\\d{1,17}") && !handles.contains(Double.valueOf(file.getName())))
                .forEach(FileUtils::deleteQuietly);
    }

    private Stream<File> files() {
        return Arrays.stream(Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0]));
    }
}
