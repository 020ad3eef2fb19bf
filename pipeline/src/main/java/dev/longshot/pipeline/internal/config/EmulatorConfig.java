package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.models.internal.emulator.EmulatorSize;
import dev.longshot.models.internal.emulator.LearnedEmulation;
import dev.longshot.models.internal.stages.NamedFile;
import dev.longshot.pipeline.internal.external.ExternalSimulator;
import dev.longshot.pipeline.internal.jobs.JobSimulator;
import dev.longshot.pipeline.internal.network.NetworkMap;
import dev.longshot.pipeline.internal.python.PythonModel;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.methods.ProbedEmulation;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The section of a configuration that gives an emulator: a cheap and imperfect model of the system.
 *
 * @param ready the emulator itself, unless it is learned
 * @param files those that the section names
 */
public record EmulatorConfig(Emulation emulation, Optional<ArraySimulator> ready, List<InputFile> files, Key key)
        implements AutoCloseable {
    public static final String KEY = "emulator";

    private static final String PYTHON = "python";

    /** Few enough that the rounding of another processor does not pass for a change to the emulator. */
    private static final int COMPARED_DIGITS = 4;

    /** It runs nothing, and opens no network. */
    static Optional<EmulatorConfig> read(Section root, SystemConfig system) {
        if (!root.has(KEY)) {
            return Optional.empty();
        }
        Section section = root.section(KEY);
        if (section.has("horizon")) {
            throw section.key("horizon").error("an emulator takes the system's horizon; remove this key");
        }
        section.knowing(Stream.concat(
                        SystemConfig.keys().stream()
                                .filter(name -> !name.equals("horizon") && !JobSimulator.KEYS.contains(name)),
                        Stream.of("model", "file", "tail_runs", "choose"))
                .toList());
        Key key = root.key(KEY);
        Emulation.requireArrays(system.simulator(), key);
        Map<String, Function<Section, SystemConfig>> systems =
                SystemConfig.readers(root, new Horizon(Optional.of(system.horizon())));
        String type = section.required(
                "type",
                Kind.oneOf(Stream.concat(systems.keySet().stream(), Stream.of("learned", "onnx", "dl4j"))
                        .toArray(String[]::new)));
        EmulatorConfig emulator =
                switch (type) {
                    case "learned" -> learned(section, system, key);
                    case "onnx", "dl4j" -> network(section, type, system.simulator());
                    case PYTHON ->
                        python(system, key)
                                .orElseThrow(
                                        () -> section.key("type")
                                                .error(
                                                        "this needs a system that is a Python model, with emulate(x) and emulated_steps"));
                    default ->
                        simulator(Objects.requireNonNull(systems.get(type)).apply(section), system.simulator(), key);
                };
        section.finish(
                "to an emulator of type " + type
                        + (section.has("model") ? " with a model" : section.has("choose") ? " without tail runs" : ""),
                Stream.of("type", "model", "tail_runs").anyMatch(section::overridden));
        return Optional.of(emulator);
    }

    /** The one that a Python model brings with it, which is recorded as if the section had named it. */
    static Optional<EmulatorConfig> own(Section root, SystemConfig system) {
        Optional<EmulatorConfig> own = python(system, root.key(KEY));
        own.ifPresent(emulator -> root.resolved().set(KEY + ".type", PYTHON));
        return own;
    }

    /** Has the emulator take one step from a few of the system's starts, so that a bad one stops a run before it has cost anything. */
    public void check(ArraySimulator system) {
        emulation.lackOfRoom().ifPresent(cause -> {
            throw key.error(cause + "; lower emulator.points");
        });
        ready.ifPresent(emulator -> {
            List<double[]> states = ProbedEmulation.starts(system);
            try {
                emulator.advance(states, 0, 1, Seed.of(0)::child);
            } catch (SimulatorException e) {
                throw key.error("its first step failed, at " + e.getMessage());
            }
        });
    }

    /** Ends its children, if it has any. */
    @Override
    public void close() {
        if (ready.orElse(null) instanceof ExternalSimulator program) {
            program.close();
        }
    }

    private static EmulatorConfig learned(Section section, SystemConfig system, Key key) {
        Optional<InputFile> model = section.file("model");
        int runs = model.isPresent()
                ? 0
                : section.optional("tail_runs", Kind.count(0, 1_000)).orElse(0);
        EmulatorSize size = model.isPresent()
                ? EmulatorSize.CHOSEN
                : new EmulatorSize(
                        system.simulator()
                                .stateShape()
                                .flatMap(any -> section.optional("points", Kind.count(16, 1 << 24))),
                        section.optional("steps", Kind.count(1, 100_000_000)));
        boolean chosen = runs > 0
                && section.get("choose", Kind.oneOf("q", "random"), "q").equals("q");
        return new EmulatorConfig(
                LearnedEmulation.of(
                        system.subject(),
                        model.map(NamedFile.class::cast),
                        new LearnedEmulation.TailRuns(runs, chosen),
                        size,
                        key),
                Optional.empty(),
                model.stream().toList(),
                key);
    }

    private static EmulatorConfig network(Section section, String type, ArraySimulator system) {
        InputFile file = section.file("file")
                .orElseThrow(() -> section.key("file").error("this is missing; give the network's file"));
        int stride = Emulation.stride(section.required("dt", Kind.POSITIVE), system, section.key("dt"));
        NetworkMap map = type.equals("onnx")
                ? NetworkMap.onnx(system, stride, file, section::note)
                : NetworkMap.dl4j(system, stride, file);
        return given(map, system, file.sha256(), true, List.of(file), file.key());
    }

    private static Optional<EmulatorConfig> python(SystemConfig system, Key key) {
        return system.simulator() instanceof PythonModel model
                ? model.emulator().map(own -> given(own, model, system.fingerprint(), replayed(system), List.of(), key))
                : Optional.empty();
    }

    private static EmulatorConfig simulator(SystemConfig own, ArraySimulator system, Key key) {
        String hash = Hashes.ofValues(
                own.fingerprint(),
                own.outside().map(SystemConfig.Outside::loaded).orElse(""));
        try {
            return given(own.simulator(), system, hash, replayed(own), own.files(), key);
        } catch (BadInputException unfit) {
            own.close();
            throw unfit;
        }
    }

    private static boolean replayed(SystemConfig model) {
        return model.outside().filter(SystemConfig.Outside::replay).isPresent();
    }

    /** @param probed whether it can change while its hash does not */
    private static EmulatorConfig given(
            ArraySimulator emulator,
            ArraySimulator system,
            String hash,
            boolean probed,
            List<InputFile> files,
            Key key) {
        Emulation emulation = probed
                ? new ProbedEmulation(emulator, system, hash, COMPARED_DIGITS, key)
                : Emulation.given(emulator, system, hash, key);
        return new EmulatorConfig(emulation, Optional.of(emulator), files, key);
    }
}
