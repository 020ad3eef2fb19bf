package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.TimeGrid;
import dev.longshot.dynamics.formula.Equations;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.models.design.Input;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/** Reads a {@code system} of type {@code equations}. */
final class EquationsConfig {
    /** The functions that round otherwise than in version 0.1.0, so that no work of that version may be mixed with today's. */
    private static final Pattern OWN_FUNCTIONS = Pattern.compile("(?i)(?<![a-z_])(exp|log|ln|sin|cos|tanh)\\s*\\(");

    private static final int MAX_VARIABLES = 2_000;
    static final String TIME = "t";
    private static final String SIZE = "size";

    /** The keys that no built-in system has. */
    static final List<String> KEYS =
            List.of("initial", "parameters", "drift", "diffusion", "correlation", "jumps", "observable");

    /** Where there is no horizon, a budget's trajectory has this many steps. */
    private static final int STEPS_WITHOUT_HORIZON = 1_000;

    /** The steps that mark time in a jump process, unless they are given. */
    private static final int FEWEST_JUMP_STEPS = 100;

    private static final int MOST_JUMP_STEPS = 100_000_000;

    private static final Kind<Double> CORRELATION =
            Kind.NUMBER.where("a number between -1 and 1; for 1, use one noise twice", number -> Math.abs(number) < 1);
    private static final Kind<Double> FIXED_START = Kind.NUMBER.where(
            "a number, or a distribution such as {distribution: normal, mean: 0, sd: 1}", value -> true);

    private final Section section;
    private final Section initial;
    private final List<String> names;
    private final Map<String, Double> parameters;
    private final boolean ending;
    private final Horizon span;

    /** Every formula as it was typed, for a hash. */
    private final List<String> texts = new ArrayList<>();

    private EquationsConfig(Section section, boolean ending, Horizon span) {
        this.span = span;
        this.section = section;
        this.ending = ending;
        initial = section.section("initial");
        names = initial.names();
        parameters = parameters(section);
    }

    static SystemConfig read(Section section, Section root, Horizon span) {
        // Runs that the event ends need no horizon.
        boolean ending = root.nested("event") && root.section("event").has("before");
        EquationsConfig config = new EquationsConfig(section, ending, span);
        config.requireNames();
        return section.has("jumps") ? config.jumps() : config.differential();
    }

    private void requireNames() {
        if (names.isEmpty() || names.size() > MAX_VARIABLES) {
            throw section.key("initial")
                    .error("name from 1 to " + MAX_VARIABLES
                            + " variables with their initial values, as in {x: 0, v: 1}");
        }
        for (String name :
                Stream.concat(names.stream(), parameters.keySet().stream()).toList()) {
            if (!name.matches("[\\p{L}_][\\p{L}\\p{N}_]*")
                    || name.equals(TIME)
                    || (names.contains(name) && parameters.containsKey(name))) {
                Section owner = names.contains(name) ? initial : section.section("parameters");
                throw owner.key(name)
                        .error(
                                "a name is letters, digits and underscores, is given once, and is not t, which is the time");
            }
        }
    }

    private SystemConfig differential() {
        Section drift = section.section("drift").knowing(names);
        Section diffusion = section.section("diffusion").knowing(names);
        List<Equations.Variable> variables = new ArrayList<>();
        for (String name : names) {
            boolean ownNoise = diffusion.has(name) && !diffusion.nested(name);
            variables.add(new Equations.Variable(
                    start(initial, name),
                    formula(drift, name),
                    ownNoise ? Optional.of(formula(diffusion, name)) : Optional.empty()));
        }
        List<Equations.Shared> shared = shared(diffusion);
        Formula observable = formula(section, "observable");
        boolean noisy = !shared.isEmpty()
                || variables.stream().anyMatch(variable -> variable.diffusion().isPresent());
        Kind<String> schemes = noisy
                ? Kind.oneOf("euler").where("euler, as there is a diffusion", word -> true)
                : Kind.oneOf("rk4", "midpoint", "euler");
        String scheme = section.get("scheme", schemes, noisy ? "euler" : "rk4");
        double dt = section.required("dt", Kind.POSITIVE);
        double horizon = span.fitted(horizon().orElse(STEPS_WITHOUT_HORIZON * dt), dt);
        Equations.Scheme stepping = Equations.Scheme.valueOf(scheme.toUpperCase(Locale.ROOT));
        Equations equations =
                section.key("observable").blame(() -> new Equations(variables, observable, stepping, dt, horizon));
        return named(section.key("dt").blame(() -> equations.simulator(shared)), scheme);
    }

    /** The terms of the named noises, each of which is a sum of independent ones if they are correlated. */
    private List<Equations.Shared> shared(Section diffusion) {
        List<String> sharing =
                diffusion.names().stream().filter(diffusion::nested).toList();
        List<String> noises = sharing.stream()
                .flatMap(name -> diffusion.section(name).names().stream())
                .distinct()
                .toList();
        RealMatrix mixing = mixing(noises);
        List<Equations.Shared> terms = new ArrayList<>();
        for (String name : sharing) {
            Section own = diffusion.section(name);
            for (String noise : own.names()) {
                Formula whole = formula(own, noise);
                double[] shares = mixing.getRow(noises.indexOf(noise));
                for (int source = 0; source < shares.length; source++) {
                    if (shares[source] != 0) {
                        String part = Numbers.exact(shares[source]) + "*(" + own.required(noise, Kind.TEXT) + ")";
                        Formula term = shares[source] == 1 ? whole : parse(own.key(noise), part);
                        terms.add(new Equations.Shared(names.indexOf(name), source, term));
                    }
                }
            }
        }
        return terms;
    }

    /** The Cholesky factor of the named noises' correlation. */
    private RealMatrix mixing(List<String> noises) {
        RealMatrix matrix = MatrixUtils.createRealIdentityMatrix(Math.max(1, noises.size()));
        if (!section.has("correlation")) {
            return matrix;
        }
        if (noises.size() < 2) {
            throw section.key("correlation")
                    .error(
                            "this needs two or more named noises, as in diffusion: {x: {a: \"1\"}, y: {b: \"2\"}} with correlation: {a: {b: 0.3}}");
        }
        Section pairs = section.section("correlation").knowing(noises);
        for (String first : pairs.names()) {
            List<String> partners =
                    noises.stream().filter(noise -> !noise.equals(first)).toList();
            Section others = pairs.section(first).knowing(partners);
            for (String second : others.names()) {
                double value = others.required(second, CORRELATION);
                double earlier = matrix.getEntry(noises.indexOf(first), noises.indexOf(second));
                if (earlier != 0 && earlier != value) {
                    throw others.key(second)
                            .error("this pair already has the correlation " + Numbers.exact(earlier)
                                    + "; give it once");
                }
                matrix.setEntry(noises.indexOf(first), noises.indexOf(second), value);
                matrix.setEntry(noises.indexOf(second), noises.indexOf(first), value);
                texts.add(others.key(second).name() + "=" + Numbers.exact(value));
            }
        }
        try {
            return new CholeskyDecomposition(matrix).getL();
        } catch (MathIllegalArgumentException impossible) {
            throw section.key("correlation")
                    .error(
                            "no noises can have these correlations, as their matrix is not positive definite; make the largest smaller");
        }
    }

    private SystemConfig jumps() {
        if (section.has("diffusion")) {
            throw section.key("diffusion")
                    .error(
                            "jumps are simulated exactly only where no noise acts between them; give jumps, with or without a drift, or a drift and a diffusion");
        }
        List<Equations.Start> starts =
                names.stream().map(name -> start(initial, name)).toList();
        List<JumpProcess.Jump> kinds = new ArrayList<>();
        boolean timed = false;
        for (Section jump : section.sections("jumps", "{rate: \"0.5*n\", change: {n: -1}}")) {
            kinds.add(jump(jump.knowing("rate", "size", "change"), kinds.size() + 1));
            timed |= usesTime(jump, "rate");
        }
        Section moving = section.section("drift").knowing(names);
        List<JumpProcess.Change> drift = moving.names().stream()
                .map(name -> new JumpProcess.Change(names.indexOf(name), formula(moving, name)))
                .toList();
        Formula observable = formula(section, "observable");
        if (usesTime(section, "observable")) {
            throw section.key("observable").error("the observable cannot use the time t");
        }
        Optional<Double> horizon = horizon();
        double[] typical = DoubleStream.concat(starts.stream().mapToDouble(start -> start.at(0)), DoubleStream.of(0))
                .toArray();
        double total =
                kinds.stream().mapToDouble(jump -> jump.rate().value(typical)).sum();
        double wait = total > 0 && Double.isFinite(total) ? Numbers.rounded(1 / total, 2) : horizon.orElse(1.0);
        double usual = horizon.map(time ->
                        time / Math.max(FEWEST_JUMP_STEPS, Math.min(MOST_JUMP_STEPS, Math.ceil(time / wait))))
                .orElse(wait);
        double dt = drift.isEmpty() ? section.get("dt", Kind.POSITIVE, usual) : section.required("dt", Kind.POSITIVE);
        TimeGrid grid = section.key("dt")
                .blame(() -> TimeGrid.of(dt, span.fitted(horizon.orElse(STEPS_WITHOUT_HORIZON * dt), dt)));
        return named(new JumpProcess(names, starts, kinds, drift, timed, observable, grid), "jumps");
    }

    private JumpProcess.Jump jump(Section jump, int number) {
        Formula rate = formula(jump, "rate");
        Optional<Equations.Start> size = jump.has(SIZE) ? Optional.of(start(jump, SIZE)) : Optional.empty();
        if (size.isPresent()) {
            if (names.contains(SIZE) || parameters.containsKey(SIZE)) {
                throw jump.key(SIZE).error("a variable or a parameter has this name too; rename that one");
            }
            texts.add(jump.key(SIZE).name() + "=" + Hashes.ofValues(jump.written()));
        }
        Section change = jump.section("change").knowing(names);
        if (change.names().isEmpty()) {
            throw jump.key("change")
                    .error("say what the jump adds to each variable that it changes, as in {" + names.get(0) + ": 1}");
        }
        String[] more = size.stream().map(any -> SIZE).toArray(String[]::new);
        List<JumpProcess.Change> changes = change.names().stream()
                .map(name -> new JumpProcess.Change(names.indexOf(name), formula(change, name, more)))
                .toList();
        return new JumpProcess.Jump(
                rate, size, changes, problem -> jump.key("rate").error("jump " + number + ": " + problem));
    }

    private Optional<Double> horizon() {
        return span.emulated()
                .or(() -> ending
                        ? section.optional("horizon", Kind.POSITIVE)
                        : Optional.of(section.required("horizon", Kind.POSITIVE)));
    }

    /** @param more the names that follow the variables and the time */
    private Formula parse(Key blamed, String text, String... more) {
        List<String> arguments = Stream.of(names, List.of(TIME), List.of(more))
                .flatMap(List::stream)
                .toList();
        return blamed.blame(() -> Formula.parse(text, arguments, parameters));
    }

    private Formula formula(Section within, String name, String... more) {
        String text = within.required(name, Kind.TEXT);
        texts.add(within.key(name).name() + "=" + text);
        return parse(within.key(name), text, more);
    }

    /** For a formula that has been read. */
    private boolean usesTime(Section within, String name) {
        try {
            Formula.parse(within.required(name, Kind.TEXT), names, parameters);
            return false;
        } catch (IllegalArgumentException withoutTime) {
            return true;
        }
    }

    private SystemConfig named(ArraySimulator simulator, String scheme) {
        String equations = "equations (" + StringUtils.abbreviate(String.join(", ", names), 60) + "; "
                + Hashes.ofValues(texts, parameters).substring(0, 12) + ")";
        boolean revised =
                !section.has("jumps") && OWN_FUNCTIONS.matcher(texts.toString()).find();
        String rest = Hashes.ofValues(revised ? scheme + " with functions of revision 2" : scheme, initial.written());
        return SystemConfig.typed(simulator, equations, rest, section.key("dt"), new StateNames(names, parameters));
    }

    static Map<String, Double> parameters(Section system) {
        Section section = system.section("parameters");
        Map<String, Double> parameters = new TreeMap<>();
        section.names().forEach(name -> parameters.put(name, section.required(name, Kind.NUMBER)));
        return parameters;
    }

    private static Equations.Start start(Section initial, String name) {
        if (!initial.nested(name)) {
            return new Equations.Start.Normal(initial.required(name, FIXED_START), 0);
        }
        Section law = initial.section(name).knowing(LawConfig.KEYS);
        if (!LawConfig.categories(law).isEmpty()) {
            throw law.key("values").error("expected numbers, since equations have no categories");
        }
        Input input = LawConfig.read(LawParameters.plain(law), name, () -> {
            throw new IllegalArgumentException("an empirical law is for the inputs of a black box");
        });
        return law.required("distribution", Kind.TEXT).equals("normal") && !law.has("min") && !law.has("max")
                ? new Equations.Start.Normal(law.required("mean", Kind.NUMBER), law.required("sd", Kind.NUMBER))
                : new Equations.Start.Other(input::quantile);
    }
}
