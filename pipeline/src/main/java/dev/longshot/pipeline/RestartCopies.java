package dev.longshot.pipeline;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.FileUtils;

/** Keeps a program's restart files with a checkpoint. There, a state is its file's name, its observable and a checksum. */
final class RestartCopies {
    private RestartCopies() {}

    static List<double[]> kept(RestartProcess program, List<double[]> states, Path folder) throws IOException {
        FileUtils.deleteDirectory(folder.toFile());
        Files.createDirectories(folder);
        Map<Path, double[]> copies = new HashMap<>();
        List<double[]> kept = new ArrayList<>();
        for (double[] state : states) {
            Path file = program.file(state);
            if (!copies.containsKey(file)) {
                Path copy = folder.resolve(String.valueOf(copies.size()));
                duplicate(file, copy);
                copies.put(file, new double[] {copies.size(), program.observe(state), checksum(copy)});
            }
            kept.add(copies.get(file));
        }
        return kept;
    }

    /** The states, alive again; nothing if one of their files is missing or altered. */
    static Optional<List<double[]>> fetched(RestartProcess program, List<double[]> kept, Path folder)
            throws IOException {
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
                duplicate(copy(folder, state), program.file(handle));
                living.put(copy(folder, state), handle);
            }
            states.add(handle);
        }
        return Optional.of(states);
    }

    private static Path copy(Path folder, double[] kept) {
        return folder.resolve(String.valueOf((long) kept[0]));
    }

    /** A restart file never changes, so a second name is as good as a copy, where the file system allows one. */
    private static void duplicate(Path from, Path to) throws IOException {
        try {
            Files.createLink(to, from);
        } catch (IOException | UnsupportedOperationException elsewhere) {
            Files.copy(from, to);
        }
    }

    private static double checksum(Path file) throws IOException {
        return (double) FileUtils.checksumCRC32(file.toFile());
    }
}
