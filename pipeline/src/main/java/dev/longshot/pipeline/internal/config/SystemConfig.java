package dev.longshot.pipeline.internal.config;

import dev.longshot.datasets.StateFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Burgers;
import dev.longshot.dynamics.Guide;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.pipeline.internal.external.ProcessSimulator;
import dev.longshot.pipeline.internal.external.RestartProcess;
import dev.longshot.pipeline.internal.python.PythonModel;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.splitting.FormulaWeights;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;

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

    /**
     * How a change to a user's program or class is noticed.
     *
     * @param loaded a hash of the files that it was found to load, beyond the named ones
     * @param replay whether recorded calls are replayed
     */
    public record Outside(String loaded, boolean replay) {}

    static SystemConfig read(Section root) {
        Section section = root.section("system")
                .knowing(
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
                        "initial",
                        "parameters",
                        "drift",
                        "diffusion",
                        "correlation",
                        "jumps",
                        "observable",
                        "command",
                        "directory",
                        "files",
                        "timeout",
                        "retries",
                        "batch",
                        "scratch",
                        "jar",
                        "class",
                        "name",
                        "replay");
        String type = section.required(
                "type",
                Kind.oneOf(
                        "kuramoto-sivashinsky",
                        "lorenz96",
                        "ornstein-uhlenbeck",
                        "burgers",
                        "equations",
                        "process",
                        "java",
                        "python"));
        SystemConfig system =
                switch (type) {
                    case "kuramoto-sivashinsky" -> kuramotoSivashinsky(section);
                    case "lorenz96" -> lorenz96(section);
                    case "burgers" -> burgers(section);
                    case "equations" ->
                        EquationsConfig.read(
                                section,
                                root.nested("event") && root.section("event").has("before"));
                    case "process" -> ExternalSystems.process(section);
                    case "java" -> ExternalSystems.java(section);
                    case "python" -> ExternalSystems.python(section);
                    default -> ornsteinUhlenbeck(section);
                };
        section.finish("to a system of type " + type, section.overridden("type"));
        return system;
    }

    /** A user's own system. */
    static SystemConfig own(
            ArraySimulator simulator, String equations, String rest, List<InputFile> files, Key blamed) {
        return new SystemConfig(
                simulator, equations, 0, rest, files, false, false, blamed, Optional.empty(), StateNames.NUMBERED);
    }

    /** The same with the user's own names for its state. */
    SystemConfig named(StateNames own) {
        return new SystemConfig(
                simulator, equations, initialNoise, rest, files, vectorised, builtIn, timeStep, outside, own);
    }

    /** The same as a program or a class. */
    SystemConfig outside(String loaded, Section section) {
        return new SystemConfig(
                simulator,
                equations,
                initialNoise,
                rest,
                files,
                vectorised,
                builtIn,
                timeStep,
                Optional.of(new Outside(
                        loaded, section.optional("replay", Kind.SWITCH).orElse(true))),
                names);
    }

    private static SystemConfig builtIn(
            ArraySimulator simulator,
            String equations,
            double noise,
            Optional<InputFile> start,
            boolean vectorised,
            Key timeStep) {
        return new SystemConfig(
                simulator,
                equations,
                noise,
                start.map(InputFile::sha256).orElse(""),
                start.stream().toList(),
                vectorised,
                true,
                timeStep,
                Optional.empty(),
                StateNames.NUMBERED);
    }

    /** Whether its states are restart files, which Longshot cannot look into. */
    public boolean opaque() {
        return simulator instanceof RestartProcess;
    }

    /** The scores or forecasts that a program or a class offers. */
    public Optional<Guide> guide() {
        return simulator instanceof ProcessSimulator process
                ? process.guide()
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

    /** Ends its children, if it has any. */
    @Override
    public void close() {
        if (simulator instanceof ProcessSimulator process) {
            process.close();
        } else if (simulator instanceof PythonModel model) {
            model.close();
        }
    }

    /** What the library knows of it. */
    public Estimation.Subject subject() {
        return new Estimation.Subject(simulator, equations, fingerprint());
    }

    /** Everything that decides a trajectory. */
    public String fingerprint() {
        return Hashes.ofValues(equations, simulator.timeStep(), simulator.steps(), initialNoise, rest);
    }

    public double horizon() {
        return simulator.steps() * simulator.timeStep();
    }

    private static SystemConfig kuramotoSivashinsky(Section section) {
        int points = section.get(
                "points",
                Kind.count(4, MAX_DIMENSION).where("an even number from 4 to " + MAX_DIMENSION, n -> n % 2 == 0),
                128);
        double length = section.get("length", Kind.POSITIVE, 32 * Math.PI);
        KuramotoSivashinsky system =
                inTime(section, 0.25, 150, (dt, horizon) -> KuramotoSivashinsky.of(points, length, dt, horizon));
        double noise = section.get("initial_noise", Kind.NOT_NEGATIVE, 0.1);
        Optional<InputFile> start = section.file("initial_state");
        return builtIn(
                state(start, points).map(system::initialState).orElse(system).initialNoise(noise),
                "kuramoto-sivashinsky (points " + points + ", length " + plain(length) + ")",
                noise,
                start,
                system.vectorised(),
                section.key("dt"));
    }

    private static SystemConfig lorenz96(Section section) {
        int dimension = section.get("dimension", Kind.count(4, MAX_DIMENSION), 32);
        double forcing = section.get("forcing", Kind.NUMBER, 256.0);
        Lorenz96 system = inTime(section, 0.001, 1.27, (dt, horizon) -> Lorenz96.of(dimension, forcing, dt, horizon));
        double noise = section.get("initial_noise", Kind.NOT_NEGATIVE, 1.0);
        Optional<InputFile> start = section.file("initial_state");
        return builtIn(
                state(start, dimension).map(system::initialState).orElse(system).initialNoise(noise),
                "lorenz96 (dimension " + dimension + ", forcing " + plain(forcing) + ")",
                noise,
                start,
                system.vectorised(),
                section.key("dt"));
    }

    private static SystemConfig ornsteinUhlenbeck(Section section) {
        double rate = section.get("rate", Kind.POSITIVE, 1.0);
        double sigma = section.get("sigma", Kind.POSITIVE, 1.0);
        return builtIn(
                inTime(section, 0.0625, 2, (dt, horizon) -> OrnsteinUhlenbeck.of(rate, sigma, dt, horizon)),
                "ornstein-uhlenbeck (rate " + plain(rate) + ", sigma " + plain(sigma) + ")",
                0,
                Optional.empty(),
                false,
                section.key("dt"));
    }

    private static SystemConfig burgers(Section section) {
        int points =
                section.get("points", Kind.count(8, MAX_DIMENSION).where("an even number from 8", n -> n % 2 == 0), 64);
        double viscosity = section.get("viscosity", Kind.POSITIVE, 0.5);
        int steps = section.get("steps", Kind.count(1, 100_000_000), 576);
        double horizon = section.get("horizon", Kind.POSITIVE, 6.0);
        double forcing = section.get("forcing", Kind.POSITIVE, 0.5);
        String scheme = section.get("scheme", Kind.oneOf("integrating-factor", "exponential"), "integrating-factor");
        Burgers system = section.key("steps")
                .blame(() -> Burgers.of(
                        points,
                        viscosity,
                        steps,
                        horizon,
                        forcing,
                        scheme.equals("exponential") ? Burgers.Scheme.EXPONENTIAL : Burgers.Scheme.INTEGRATING_FACTOR));
        return builtIn(
                system,
                "burgers (points " + points + ", viscosity " + plain(viscosity) + ", forcing " + plain(forcing) + ", "
                        + scheme + " steps)",
                0,
                Optional.empty(),
                system.vectorised(),
                section.key("steps"));
    }

    private static <T> T inTime(
            Section section, double defaultStep, double defaultHorizon, BiFunction<Double, Double, T> build) {
        double dt = section.get("dt", Kind.POSITIVE, defaultStep);
        double horizon = section.get("horizon", Kind.POSITIVE, defaultHorizon);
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
