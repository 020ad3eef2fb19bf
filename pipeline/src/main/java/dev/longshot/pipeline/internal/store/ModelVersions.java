package dev.longshot.pipeline.internal.store;

import com.google.gson.JsonParseException;
import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps work that was done with one version of a user's model apart from that of the others. A stage's hash sees only the files that
 * the configuration names. So a few calls of the model are recorded beside the stages, and replayed before any of them is reused.
 * The first version's work lies in the run folder itself, and each other's in a folder under {@code versions}.
 */
public final class ModelVersions {
    private static final String FOLDER = "versions";
    /** Numbers that differ by less than this share are the same but for rounding. */
    private static final double ROUNDING = 1e-9;

    private static final long QUICK_NANOS = 1_000_000_000;

    private final Path runFolder;
    private final Path file;
    private final Terminal terminal;
    private final List<Version> versions;

    /**
     * One recorded call.
     *
     * @param inputs for a simulator, whose calls follow from the seed: none, or the sign of the tail that they go into
     */
    public record Call(double[] inputs, long seed, double[] outputs) {}

    /**
     * What is known of one version.
     *
     * @param files a hash of those that the model was found to load, beyond the named ones
     * @param extremes calls from the event or far out, the most telling first; null in a folder of an earlier version
     */
    private record Version(
            String files, List<Call> calls, @Nullable List<Call> extremes) {
        List<Call> tail() {
            return Objects.requireNonNullElse(extremes, List.of());
        }
    }

    /** The model as it is now. */
    public interface Model {
        /** What it gives now for a recorded call. */
        double[] outputs(Call call);
    }

    /** The folder for one version's stages, checkpoints and evaluations. */
    public final class Place {
        private final int index;

        private Place(int index) {
            this.index = index;
        }

        public Path folder() {
            String name = String.valueOf(file.getFileName()).replace(".json", "-" + (index + 1));
            return index == 0 ? runFolder : file.resolveSibling(name);
        }

        /** The calls from the event or far out that are on record. */
        public List<Call> extremes() {
            synchronized (versions) {
                return versions.get(index).tail();
            }
        }

        /** Puts others in their place, the most telling first. */
        public void recordExtremes(List<Call> calls) {
            synchronized (versions) {
                Version known = versions.get(index);
                versions.set(index, new Version(known.files, known.calls, calls));
                new AtomicFiles().add(file, Json.write(versions)).commit();
            }
        }

        /** Records a call, unless there are this many already. */
        public void record(Call call, int most) {
            synchronized (versions) {
                Version known = versions.get(index);
                List<Call> calls = new ArrayList<>(known.calls);
                Predicate<Call> sameCall = other -> other.seed == call.seed && Arrays.equals(other.inputs, call.inputs);
                if (calls.size() < most && calls.stream().noneMatch(sameCall)) {
                    calls.add(call);
                    versions.set(index, new Version(known.files, calls, known.extremes));
                    new AtomicFiles().add(file, Json.write(versions)).commit();
                }
            }
        }
    }

    /**
     * Reads what a run folder knows of a model.
     *
     * @param fingerprint stands for all that the stages' hashes see of the model
     */
    public ModelVersions(Path runFolder, String fingerprint, Terminal terminal) {
        this.runFolder = runFolder;
        this.terminal = terminal;
        file = file(runFolder, fingerprint);
        versions = new ArrayList<>(read(file));
    }

    /**
     * Finds the version that a model is, or makes room for a new one.
     *
     * @param most the recorded calls to replay for each version, and as many from the event; with 0, the files alone decide
     */
    public Place place(String files, Model model, int most) {
        if (versions.isEmpty()
                && Files.notExists(runFolder.resolve(FOLDER))
                && Stream.of(StageStore.FOLDER, StageStore.CHECKPOINTS)
                        .anyMatch(part -> Files.isDirectory(runFolder.resolve(part)))) {
            terminal.note(
                    "This folder's work has no recorded calls of your model, so any of it that is reused is taken on trust. If the model has changed, give another --out.");
        }
        for (int index = versions.size() - 1; index >= 0; index--) {
            Version known = versions.get(index);
            if (known.files.equals(files) && agrees(model, known, most)) {
                return new Place(index);
            }
        }
        if (!versions.isEmpty()) {
            terminal.warn(
                    "your model has changed since this folder's work was done, although the files that the configuration names have not. That work is kept, but none of it is reused");
        }
        versions.add(new Version(files, List.of(), List.of()));
        new AtomicFiles().add(file, Json.write(versions)).commit();
        return new Place(versions.size() - 1);
    }

    /** Whether a run folder has work of a model. */
    public static boolean knows(Path runFolder, String fingerprint) {
        return Files.exists(file(runFolder, fingerprint));
    }

    private static Path file(Path runFolder, String fingerprint) {
        return runFolder.resolve(FOLDER).resolve(fingerprint.substring(0, 16) + ".json");
    }

    /** Whether two sets of outputs are the same but for rounding. */
    public static boolean same(double[] first, double[] second) {
        return first.length == second.length
                && IntStream.range(0, first.length).allMatch(i -> same(first[i], second[i]));
    }

    public static boolean same(double first, double second) {
        return Double.compare(first, second) == 0
                || Math.abs(first - second) <= ROUNDING * Math.max(Math.abs(first), Math.abs(second));
    }

    /** A model that is quick is given all the extreme calls. */
    private boolean agrees(Model model, Version known, int most) {
        long began = System.nanoTime();
        return known.calls.stream().limit(most).allMatch(call -> agrees(model, call))
                && IntStream.range(0, most == 0 ? 0 : known.tail().size())
                        .takeWhile(k -> k < most || System.nanoTime() - began < QUICK_NANOS)
                        .allMatch(k -> agrees(model, known.tail().get(k)));
    }

    /** A model that does not even repeat itself cannot be told from another, and could never go on if that counted as a change. */
    private boolean agrees(Model model, Call call) {
        double[] now = model.outputs(call);
        if (same(now, call.outputs)) {
            return true;
        }
        boolean repeats = same(now, model.outputs(call));
        if (!repeats) {
            terminal.warn(
                    "your model gives other results for the same call each time, so Longshot cannot tell whether it has changed; if it has, give another --out");
        }
        return !repeats;
    }

    private static List<Version> read(Path file) {
        try {
            return Files.exists(file)
                    ? List.of(Objects.requireNonNull(Json.read(Files.readString(file), Version[].class)))
                    : List.of();
        } catch (IOException | JsonParseException | NullPointerException damaged) {
            throw new DataFileException(
                    file,
                    "it is damaged, so Longshot cannot tell whether your model has changed; delete it if the model has not, or give another --out");
        }
    }
}
