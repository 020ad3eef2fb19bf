package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;

/**
 * A program whose states are its own restart files. Here a state is only a handle: its file's number, and its observable.
 *
 * <p>A file is never changed: each request reads one and writes another. So a failed request can be repeated, and copies
 * share a file until they part. A file is deleted with the last handle on it.
 */
public final class RestartProcess extends ProcessSimulator implements OpaqueStates {
    private final ScratchFolder scratch;
    private final Path folder;
    private final AtomicLong files = new AtomicLong();
    private final Map<Long, Integer> handles = new ConcurrentHashMap<>();
    private final Thread cleaner;

    public RestartProcess(ChildPool children, int batch, ScratchFolder scratch) {
        super(children, batch);
        this.scratch = scratch;
        folder = scratch.path();
        cleaner = new Thread(scratch::delete);
        Runtime.getRuntime().addShutdownHook(cleaner);
    }

    /** The length of a first state's file. */
    public long stateBytes() {
        double[] state = start(Seed.of(0));
        long bytes = file(state).toFile().length();
        release(state);
        return bytes;
    }

    /** What keeps its files with a checkpoint. */
    public Execution.RestartFiles copies() {
        return new RestartCopies(this);
    }

    @Override
    public Cloner<double[]> cloner(double size) {
        return (time, broods, seed) -> {
            List<double[]> clones =
                    broods.stream().flatMap(brood -> brood.clones().stream()).toList();
            for (int first = 0; first < clones.size(); first += batch()) {
                int offset = first;
                List<double[]> part = clones.subList(first, Math.min(clones.size(), first + batch()));
                rewrite(part, "perturb", Numbers.exact(size), i -> seed.child(offset + i));
            }
            return List.of(new Clones(Clones.Origin.NOISE, clones.size(), 0));
        };
    }

    @Override
    public int dimension() {
        return 2;
    }

    /** A handle has none, whatever the program's states have. */
    @Override
    public Symmetry symmetry() {
        return Symmetry.NONE;
    }

    @Override
    public List<double[]> startAll(List<Seed> seeds) {
        return written("start", "", seeds.stream().map(ProcessSimulator::text).toList());
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        rewrite(states, "advance", from + " " + to, noise);
    }

    @Override
    public double[] observeAll(List<double[]> states) {
        return states.stream().mapToDouble(state -> state[1]).toArray();
    }

    @Override
    public double[] copy(double[] state) {
        handles.merge((long) state[0], 1, Integer::sum);
        return state.clone();
    }

    @Override
    public void release(double[] state) {
        long number = (long) state[0];
        if (handles.computeIfPresent(number, (file, count) -> count > 1 ? count - 1 : null) == null) {
            folder.resolve(name(number)).toFile().delete();
        }
    }

    @Override
    public void close() {
        super.close();
        scratch.delete();
        Runtime.getRuntime().removeShutdownHook(cleaner);
    }

    @Override
    String text(double[] state) {
        return name((long) state[0]);
    }

    Path file(double[] state) {
        return folder.resolve(name((long) state[0]));
    }

    /** A handle on a file that the caller is about to write. */
    double[] newState(double observable) throws IOException {
        scratch.make();
        long number = files.getAndIncrement();
        handles.put(number, 1);
        return new double[] {(double) number, observable};
    }

    private void rewrite(List<double[]> states, String verb, String settings, IntFunction<Seed> seeds) {
        List<double[]> next = written(verb, settings, lines(states, seeds));
        for (int i = 0; i < states.size(); i++) {
            release(states.get(i));
            System.arraycopy(next.get(i), 0, states.get(i), 0, 2);
        }
    }

    /** Adds the name of a new file to each line, and gives the handles on those. */
    private List<double[]> written(String verb, String settings, List<String> lines) {
        try {
            scratch.make();
        } catch (IOException e) {
            throw new UncheckedIOException("the folder for restart files could not be made: " + e.getMessage(), e);
        }
        long first = files.getAndAdd(lines.size());
        List<String> requests = IntStream.range(0, lines.size())
                .mapToObj(i -> lines.get(i) + " " + name(first + i))
                .toList();
        List<double[]> states = children.ask(verb, settings, requests, (i, line) -> {
            double observable = Protocol.numbers(line, 1)[0];
            Path file = folder.resolve(name(first + i));
            if (!Files.isRegularFile(file)) {
                throw new Protocol.Fault("it answered without writing " + file);
            }
            return new double[] {(double) (first + i), observable};
        });
        states.forEach(state -> handles.put((long) state[0], 1));
        return states;
    }

    private static String name(long number) {
        return "state-" + number;
    }

    /** Keeps a program's restart files with a checkpoint. There, a state is its file's name, its observable and a checksum. */
    private record RestartCopies(RestartProcess program) implements Execution.RestartFiles {
        @Override
        public List<double[]> kept(List<double[]> states, Path folder) throws IOException {
            FileUtils.deleteDirectory(folder.toFile());
            Files.createDirectories(folder);
            Map<Path, double[]> copies = new HashMap<>();
            List<double[]> kept = new ArrayList<>();
            for (double[] state : states) {
                Path file = program.file(state);
                if (!copies.containsKey(file)) {
                    Path copy = folder.resolve(String.valueOf(copies.size()));
                    AtomicFiles.link(file, copy);
                    copies.put(file, new double[] {copies.size(), program.observe(state), checksum(copy)});
                }
                kept.add(copies.get(file));
            }
            return kept;
        }

        @Override
        public Optional<List<double[]>> fetched(List<double[]> kept, Path folder) throws IOException {
            Map<Path, double[]> distinct = new HashMap<>();
            kept.forEach(state -> distinct.put(copy(folder, state), state));
            for (Map.Entry<Path, double[]> copy : distinct.entrySet()) {
                if (!Files.isRegularFile(copy.getKey()) || checksum(copy.getKey()) != copy.getValue()[2]) {
                    return Optional.empty();
                }
            }
            Map<Path, double[]> living = new HashMap<>();
            List<double[]> states = new ArrayList<>();
            for (double[] state : kept) {
                double[] twin = living.get(copy(folder, state));
                double[] handle = twin == null ? program.newState(state[1]) : program.copy(twin);
                if (twin == null) {
                    AtomicFiles.link(copy(folder, state), program.file(handle));
                    living.put(copy(folder, state), handle);
                }
                states.add(handle);
            }
            return Optional.of(states);
        }

        private static Path copy(Path folder, double[] kept) {
            return folder.resolve(String.valueOf((long) kept[0]));
        }

        @Override
        public double[] linked(double[] state, double[] handle, Function<double[], Path> place) throws IOException {
            AtomicFiles.link(program.file(state), place.apply(handle));
            return handle;
        }

        private static double checksum(Path file) throws IOException {
            return (double) FileUtils.checksumCRC32(file.toFile());
        }
    }
}
