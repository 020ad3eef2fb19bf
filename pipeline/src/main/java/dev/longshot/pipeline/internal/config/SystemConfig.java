package dev.longshot.pipeline.internal.config;

import dev.longshot.datasets.StateFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Burgers;
import dev.longshot.dynamics.Guide;
import dev.longshot.dynamics.KolmogorovFlow;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.StateShape;
import dev.longshot.pipeline.internal.external.ExternalSimulator;
import dev.longshot.pipeline.internal.external.ProcessSimulator;
import dev.longshot.pipeline.internal.external.RestartProcess;
import dev.longshot.pipeline.internal.jobs.JobSimulator;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.splitting.FormulaWeights;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The {@code system} section.
 *
 * @param equations the type and the parameters that shape the stationary states: what a trained model is tied to
 * @param vectorised whether the steps run on the Vector API
 * @param timeStep the key to blame for a blow-up
 * @param rest a hash of whatever else decides a trajectory, such as the initial state or the user's code
 * @param files those that the section names
 * @param outside present if it is a program or a class, which can change while the configuration does not
 * @param builtIn whether it is one of Longshot's own systems
 */
public record SystemConfig(
        ArraySimulator simulator,
        String equations,
        double initialNoise,
        String rest,
        List<InputFile> files,
        boolean vectorised,
        boolean builtIn,
        Key timeStep,
        Optional<SystemConfig.Outside> outside,
        StateNames names)
        implements AutoCloseable {
    private static final int MAX_DIMENSION = 1 << 20;

    /** The type, and the keys of the built-in systems. */
    private static final List<String> KEYS = List.of(
            "type",
            "points",
            "length",
            "dimension",
            "forcing",
            "rate",
            "sigma",
            "dt",
            "horizon",
            "initial_noise",
            "initial_state",
            "viscosity",
            "steps",
            "scheme",
            "reynolds",
            "wavenumber");

    /**
     * How a change to a user's program or class is noticed.
     *
     * @param loaded a hash of the files that it was found to load, beyond the named ones
     * @param replay whether recorded calls are replayed
     */
    public record Outside(String loaded, boolean replay) {}

    static SystemConfig read(Section root) {
        Section section = root.section("system").knowing(keys());
        Map<String, Function<Section, SystemConfig>> readers = readers(root, Horizon.OWN);
        String type = section.required("type", Kind.oneOf(readers.keySet().toArray(String[]::new)));
        SystemConfig system = Objects.requireNonNull(readers.get(type)).apply(section);
        section.finish("to a system of type " + type, section.overridden("type"));
        return system;
    }

    /** Those of every type. */
    static List<String> keys() {
        return Stream.of(KEYS, EquationsConfig.KEYS, ExternalSystems.KEYS, ShapeConfig.KEYS, JobSimulator.KEYS)
                .flatMap(List::stream)
                .toList();
    }

    /** What reads the other keys, for each type. */
    static Map<String, Function<Section, SystemConfig>> readers(Section root, Horizon horizon) {
        Map<String, Function<Section, SystemConfig>> readers = new LinkedHashMap<>();
        readers.put("kuramoto-sivashinsky", own -> kuramotoSivashinsky(own, horizon));
        readers.put("lorenz96", own -> lorenz96(own, horizon));
        readers.put("ornstein-uhlenbeck", own -> ornsteinUhlenbeck(own, horizon));
        readers.put("burgers", own -> burgers(own, horizon));
        readers.put("kolmogorov", own -> kolmogorov(own, horizon));
        readers.put("equations", own -> EquationsConfig.read(own, root, horizon));
        readers.put(
                "process",
                own -> ExternalSystems.process(own, horizon.emulated().isPresent()));
        if (horizon.emulated().isEmpty()) {
            readers.put("jobs", ExternalSystems::jobs);
        }
        readers.put("java", ExternalSystems::java);
        readers.put("python", ExternalSystems::python);
        return readers;
    }

    /** A user's own equations. */
    static SystemConfig typed(ArraySimulator simulator, String equations, String rest, Key blamed, StateNames names) {
        return new SystemConfig(
                simulator, equations, 0, rest, List.of(), false, false, blamed, Optional.empty(), names);
    }

    /** A user's own program or class. */
    static SystemConfig external(
            ArraySimulator simulator,
            String equations,
            String rest,
            List<InputFile> files,
            Key blamed,
            Outside outside) {
        return new SystemConfig(
                simulator, equations, 0, rest, files, false, false, blamed, Optional.of(outside), StateNames.NUMBERED);
    }

    private static SystemConfig builtIn(
            ArraySimulator simulator,
            String equations,
            double noise,
            Optional<InputFile> start,
            boolean vectorised,
            Key timeStep) {
        String rest = start.map(InputFile::sha256).orElse("");
        List<InputFile> files = start.stream().toList();
        return new SystemConfig(
                simulator,
                equations,
                noise,
                rest,
                files,
                vectorised,
                true,
                timeStep,
                Optional.empty(),
                StateNames.NUMBERED);
    }

    /** Whether its states are restart files, which Longshot cannot look into. */
    public boolean opaque() {
        return simulator instanceof OpaqueStates;
    }

    /** What keeps its restart files with a checkpoint, if it has such. */
    public Optional<Execution.RestartFiles> restartFiles() {
        return simulator instanceof RestartProcess program
                ? Optional.of(program.copies())
                : simulator instanceof JobSimulator jobs ? Optional.of(jobs) : Optional.empty();
    }

    /** The scores or forecasts that a program, a class or a Python model offers. */
    public Optional<Guide> guide() {
        return simulator instanceof ExternalSimulator external
                ? external.guide()
                : simulator instanceof Guide own ? Optional.of(own) : Optional.empty();
    }

    /**
     * Parses a formula of the time, the observable and the state.
     *
     * @throws IllegalArgumentException if it is none
     */
    public FormulaWeights.Expression expression(String text) {
        return names.parse(text, opaque() ? 0 : simulator.dimension());
    }

    public BadInputException blame(BlowUpException blowUp) {
        return timeStep.error(blowUp.getMessage() + (outside.isPresent() ? "; mend the model, or" : ";")
                + " make the time step smaller than " + simulator.timeStep()
                + ", or the initial or clone noise if that is large");
    }

    /** Tells a program how the command is carried out: on how many threads, and in which folder. */
    public void open(Execution execution, int threads) {
        if (simulator instanceof JobSimulator jobs) {
            jobs.open(execution);
        } else if (simulator instanceof ProcessSimulator program) {
            program.share(threads);
        }
    }

    /** Ends its children, if it has any. */
    @Override
    public void close() {
        if (simulator instanceof ExternalSimulator external) {
            external.close();
        }
    }

    /** What the library knows of it. */
    public Estimation.Subject subject() {
        return new Estimation.Subject(simulator, equations, fingerprint());
    }

    /** Everything that decides a trajectory. */
    public String fingerprint() {
        return Hashes.ofValues(
                equations,
                simulator.timeStep(),
                simulator.steps(),
                initialNoise,
                rest + simulator.stateShape().map(StateShape::toString).orElse(""));
    }

    public double horizon() {
        return simulator.steps() * simulator.timeStep();
    }

    private static SystemConfig kuramotoSivashinsky(Section section, Horizon span) {
        Kind<Integer> even =
                Kind.count(4, MAX_DIMENSION).where("an even number from 4 to " + MAX_DIMENSION, n -> n % 2 == 0);
        int points = section.get("points", even, 128);
        double length = section.get("length", Kind.POSITIVE, 32 * Math.PI);
        KuramotoSivashinsky system =
                inTime(section, span, 0.25, 150, (dt, horizon) -> KuramotoSivashinsky.of(points, length, dt, horizon));
        double noise = section.get("initial_noise", Kind.NOT_NEGATIVE, 0.1);
        Optional<InputFile> start = section.file("initial_state");
        KuramotoSivashinsky started =
                state(start, points).map(system::initialState).orElse(system);
        String equations = "kuramoto-sivashinsky (points " + points + ", length " + plain(length) + ")";
        return builtIn(started.initialNoise(noise), equations, noise, start, system.vectorised(), section.key("dt"));
    }

    private static SystemConfig lorenz96(Section section, Horizon span) {
        int dimension = section.get("dimension", Kind.count(4, MAX_DIMENSION), 32);
        double forcing = section.get("forcing", Kind.NUMBER, 256.0);
        Lorenz96 system =
                inTime(section, span, 0.001, 1.27, (dt, horizon) -> Lorenz96.of(dimension, forcing, dt, horizon));
        double noise = section.get("initial_noise", Kind.NOT_NEGATIVE, 1.0);
        Optional<InputFile> start = section.file("initial_state");
        Lorenz96 started = state(start, dimension).map(system::initialState).orElse(system);
        String equations = "lorenz96 (dimension " + dimension + ", forcing " + plain(forcing) + ")";
        return builtIn(started.initialNoise(noise), equations, noise, start, system.vectorised(), section.key("dt"));
    }

    private static SystemConfig kolmogorov(Section section, Horizon span) {
        int points = section.get(
                "points",
                Kind.count(16, 256).where("a power of two from 16 to 256", n -> Integer.bitCount(n) == 1),
                32);
        double reynolds = section.get("reynolds", Kind.POSITIVE, 40.0);
        int wavenumber = section.get("wavenumber", Kind.count(1, points / 3), 4);
        KolmogorovFlow system = inTime(
                section,
                span,
                0.04,
                200,
                (dt, horizon) -> KolmogorovFlow.of(points, reynolds, wavenumber, dt, horizon));
        double noise = section.get("initial_noise", Kind.NOT_NEGATIVE, 1.0);
        Optional<InputFile> start = section.file("initial_state");
        KolmogorovFlow started =
                state(start, system.dimension()).map(system::initialState).orElse(system);
        String equations =
                "kolmogorov (points " + points + ", reynolds " + plain(reynolds) + ", wavenumber " + wavenumber + ")";
        return builtIn(started.initialNoise(noise), equations, noise, start, system.vectorised(), section.key("dt"));
    }

    private static SystemConfig ornsteinUhlenbeck(Section section, Horizon span) {
        double rate = section.get("rate", Kind.POSITIVE, 1.0);
        double sigma = section.get("sigma", Kind.POSITIVE, 1.0);
        OrnsteinUhlenbeck system =
                inTime(section, span, 0.0625, 2, (dt, horizon) -> OrnsteinUhlenbeck.of(rate, sigma, dt, horizon));
        String equations = "ornstein-uhlenbeck (rate " + plain(rate) + ", sigma " + plain(sigma) + ")";
        return builtIn(system, equations, 0, Optional.empty(), false, section.key("dt"));
    }

    private static SystemConfig burgers(Section section, Horizon span) {
        int points =
                section.get("points", Kind.count(8, MAX_DIMENSION).where("an even number from 8", n -> n % 2 == 0), 64);
        double viscosity = section.get("viscosity", Kind.POSITIVE, 0.5);
        int steps = section.get("steps", Kind.count(1, 100_000_000), 576);
        double horizon = span.read(section, 6.0);
        double forcing = section.get("forcing", Kind.POSITIVE, 0.5);
        String scheme = section.get("scheme", Kind.oneOf("integrating-factor", "exponential"), "integrating-factor");
        Burgers.Scheme stepping =
                scheme.equals("exponential") ? Burgers.Scheme.EXPONENTIAL : Burgers.Scheme.INTEGRATING_FACTOR;
        Key key = section.key("steps");
        Burgers system = key.blame(() -> Burgers.of(points, viscosity, steps, horizon, forcing, stepping));
        String equations = "burgers (points " + points + ", viscosity " + plain(viscosity) + ", forcing "
                + plain(forcing) + ", " + scheme + " steps)";
        return builtIn(system, equations, 0, Optional.empty(), system.vectorised(), key);
    }

    private static <T> T inTime(
            Section section,
            Horizon span,
            double defaultStep,
            double defaultHorizon,
            BiFunction<Double, Double, T> build) {
        double dt = section.get("dt", Kind.POSITIVE, defaultStep);
        double horizon = span.fitted(span.read(section, defaultHorizon), dt);
        return section.key(section.has("dt") ? "dt" : "horizon").blame(() -> build.apply(dt, horizon));
    }

    private static Optional<double[]> state(Optional<InputFile> file, int dimension) {
        return file.map(present -> present.read(path -> StateFile.state(path, dimension)));
    }

    /** Stored models are matched by this text, so it must not depend on how a Java version prints doubles. */
    private static String plain(double value) {
        return new BigDecimal(value)
                .round(new MathContext(12))
                .stripTrailingZeros()
                .toPlainString();
    }
}
