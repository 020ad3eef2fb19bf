package dev.longshot.pipeline.internal.store;

import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Packet;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;

/** The saved states of a stage's long loops. Each loop keeps its last two, so that one may be damaged. */
final class StateFiles {
    private static final Pattern NAME = Pattern.compile("([0-9a-f]{16})-(\\d{1,9})\\.state");

    private final Path folder;
    private final Optional<Execution.RestartFiles> restarts;
    private final Terminal terminal;

    /** Each loop's generations, the latest last. */
    private final Map<Long, Deque<Integer>> generations = new ConcurrentHashMap<>();

    /** A loop's state, and how long the stage had run. */
    record Found(Checkpoints.Saved saved, double seconds) {}

    StateFiles(Path folder, Optional<Execution.RestartFiles> restarts, Terminal terminal) {
        this.folder = folder;
        this.restarts = restarts;
        this.terminal = terminal;
        Arrays.stream(Objects.requireNonNullElse(folder.toFile().list(), new String[0]))
                .map(NAME::matcher)
                .filter(Matcher::matches)
                .sorted(Comparator.comparingInt(name -> Integer.parseInt(name.group(2))))
                .forEach(
                        name -> of(HexFormat.fromHexDigitsToLong(name.group(1))).add(Integer.valueOf(name.group(2))));
    }

    /** The latest state that is whole. */
    Optional<Found> latest(long key) {
        Deque<Integer> known = generations.get(key);
        while (known != null && !known.isEmpty()) {
            Path file = file(key, known.getLast());
            Optional<Found> found = read(key, file);
            if (found.isPresent()) {
                return found;
            }
            terminal.warn(file + " is truncated or damaged, so "
                    + (known.size() > 1 ? "the checkpoint before it is used" : "that piece of work starts again"));
            delete(key, known.removeLast());
        }
        return Optional.empty();
    }

    void save(long key, double seconds, Checkpoints.Saved saved) {
        Deque<Integer> known = of(key);
        int generation = known.isEmpty() ? 1 : known.getLast() + 1;
        Path file = file(key, generation);
        List<double[]> arrays = new ArrayList<>();
        arrays.add(new double[] {(double) saved.work(), saved.values().arrays().size()});
        arrays.addAll(saved.values().arrays());
        try {
            arrays.addAll(restarts.isPresent() ? restarts.get().kept(saved.states(), beside(file)) : saved.states());
        } catch (IOException e) {
            delete(key, generation);
            throw AtomicFiles.failure(file, e);
        }
        new AtomicFiles().add(file, new KeptRecord(key, seconds, arrays)::write).commit();
        known.add(generation);
        while (known.size() > 2) {
            delete(key, known.removeFirst());
        }
    }

    boolean isEmpty() {
        return generations.values().stream().allMatch(Deque::isEmpty);
    }

    boolean holds(long key) {
        return generations.containsKey(key);
    }

    void forget(long key) {
        Optional.ofNullable(generations.remove(key))
                .ifPresent(known -> known.forEach(generation -> delete(key, generation)));
    }

    private Optional<Found> read(long key, Path file) {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            Optional<KeptRecord> record =
                    KeptRecord.read(in, Files.size(file), file).filter(whole -> whole.key() == key);
            if (record.isEmpty()) {
                return Optional.empty();
            }
            List<double[]> arrays = record.get().arrays();
            int end = 1 + (int) arrays.get(0)[1];
            List<double[]> states = arrays.subList(end, arrays.size());
            Optional<List<double[]>> living =
                    restarts.isPresent() ? restarts.get().fetched(states, beside(file)) : Optional.of(states);
            return living.map(present -> new Found(
                    new Checkpoints.Saved((long) arrays.get(0)[0], new Packet(arrays.subList(1, end)), present),
                    record.get().seconds()));
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    private Deque<Integer> of(long key) {
        return generations.computeIfAbsent(key, absent -> new ArrayDeque<>());
    }

    private void delete(long key, int generation) {
        FileUtils.deleteQuietly(file(key, generation).toFile());
        FileUtils.deleteQuietly(beside(file(key, generation)).toFile());
    }

    private Path file(long key, int generation) {
        return folder.resolve(HexFormat.of().toHexDigits(key) + "-" + generation + ".state");
    }

    private static Path beside(Path file) {
        return file.resolveSibling(String.valueOf(file.getFileName()).replace(".state", ".files"));
    }
}
