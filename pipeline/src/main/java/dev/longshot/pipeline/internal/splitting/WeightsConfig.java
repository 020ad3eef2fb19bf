package dev.longshot.pipeline.internal.splitting;

import dev.longshot.datasets.HistoryFile;
import dev.longshot.dynamics.Guide;
import dev.longshot.models.design.ScoreSettings;
import dev.longshot.models.internal.stages.NamedFile;
import dev.longshot.models.internal.stages.WeightsSettings;
import dev.longshot.models.internal.stages.WeightsSettings.Plain;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.external.ProcessSimulator;
import dev.longshot.pipeline.internal.python.PythonModel;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Weights;
import dev.longshot.sampling.internal.scores.Committor;
import dev.longshot.sampling.internal.scores.RankScore;
import dev.longshot.sampling.internal.splitting.FormulaWeights;
import dev.longshot.sampling.internal.splitting.OwnWeights;
import dev.longshot.sampling.internal.splitting.Tilts;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The {@code estimator.weights} section. */
public final class WeightsConfig {

    static final int MAX_RUNGS = 20;

    static final List<String> VALUED_KEYS = List.of("forecast", "lead", "target", "runs", "points", "choose", "model");

    private WeightsConfig() {}

    /**
     * Reads the section.
     *
     * @param cloning the type that the clones were given, or nothing
     * @param adaptive whether an empty one gets a score that depends on no unit
     */
    static WeightsSettings read(
            Section section, SystemConfig system, Optional<Event> event, String cloning, boolean adaptive) {
        boolean restored = cloning.equals(CloningConfig.RESTORED);
        boolean learnedClones = restored || cloning.equals("gan");
        boolean valued = (learnedClones || cloning.equals("random"))
                && !system.simulator().stochastic()
                && !system.opaque();
        boolean usuallyValued = restored && VALUED_KEYS.containsAll(section.names());
        String type = type(section, system, usuallyValued, valued, adaptive);
        if (type.equals("ladder") && learnedClones) {
            throw section.key("type")
                    .error(
                            "learned clones are made and checked for one set of weights, so they cannot be used with a ladder");
        }
        int sign = event.map(present -> present.side().sign()).orElse(0);
        Kind<Double> strength = Kind.NUMBER.where(
                sign < 0 ? "a number up to 0, for a lower tail" : "a number from 0, for an upper tail",
                c -> sign * c >= 0);
        WeightsSettings weights =
                switch (type) {
                    case "surrogate", "look-ahead" -> predictive(section, system, type.equals("surrogate"), strength);
                    case "committor" -> valued ? valued(section, system) : new Plain(new Committor.Scheme());
                    case "ranks" -> new Plain(new RankScore.Scheme());
                    case "formula" -> new Plain(formula(section, system));
                    case "own" -> new Plain(own(section, system, strength));
                    case "path" -> new Plain(along(section));
                    default -> new Plain(tilts(section, type, strength, sign, learnedClones));
                };
        section.finish(
                "to weights of type " + type
                        + (weights instanceof Plain plain && plain.weights() instanceof Tilts.Fixed
                                ? " with a given c"
                                : type.equals("own") && !forecasts(system)
                                        ? " whose guide is a score"
                                        : section.has("model") ? " with a model" : ""),
                section.overridden("type") || section.overridden("c") || section.overridden("model"));
        return weights;
    }

    private static Weighting tilts(
            Section section, String type, Kind<Double> strength, int sign, boolean learnedClones) {
        boolean ladder = type.equals("ladder");
        if ((ladder || type.equals("fixed")) && section.has("c")) {
            return new Tilts.Fixed(
                    ladder ? rungs(section, "c", strength, sign) : List.of(section.required("c", strength)));
        }
        String aim =
                ladder ? section.get("rungs", Kind.oneOf("self-similar", "rare-path", "fixed"), "self-similar") : type;
        List<Double> targets = !ladder
                ? section.optional("target", Kind.NUMBER).stream().toList()
                : section.has("targets") ? rungs(section, "targets", Kind.NUMBER, sign) : List.of();
        int usualRounds = targets.isEmpty() ? Tilts.ROUNDS : 0;
        return new Tilts.Aimed(
                Tilts.Aim.valueOf(aim.toUpperCase(Locale.ROOT).replace('-', '_')),
                targets,
                ladder || !(section.has("type") || learnedClones),
                aim.equals("self-similar") ? section.get("rounds", Kind.count(0, 20), usualRounds) : 0,
                section.key(ladder ? "targets" : "target"));
    }

    private static String type(
            Section section, SystemConfig system, boolean usuallyValued, boolean valued, boolean adaptive) {
        boolean learnable = !system.opaque() && system.simulator().dimension() <= Committor.MOST_VARIABLES;
        section.knowing(
                "type",
                "c",
                "target",
                "targets",
                "rungs",
                "rounds",
                "times",
                "values",
                "file",
                "forecast",
                "lead",
                "points",
                "choose",
                "model",
                "runs",
                "expression");
        String type = section.get(
                "type",
                Kind.oneOf(
                        "self-similar",
                        "rare-path",
                        "fixed",
                        "path",
                        "ladder",
                        "surrogate",
                        "look-ahead",
                        "ranks",
                        "committor",
                        "formula",
                        "own"),
                usuallyValued
                        ? "committor"
                        : adaptive && section.names().isEmpty()
                                ? (system.simulator().stochastic() && learnable ? "committor" : "ranks")
                                : section.has("expression") ? "formula" : section.has("c") ? "fixed" : "self-similar");
        if (type.equals("committor") && !learnable && !valued) {
            throw section.key("type")
                    .error("a score of the whole state needs states that are arrays of up to "
                            + Committor.MOST_VARIABLES + " values; use ranks");
        }
        return type;
    }

    /** The user's formula. */
    public static FormulaWeights formula(Section section, SystemConfig system) {
        String text = section.required("expression", Kind.TEXT.where("a formula, such as \"2*Q\"", any -> true));
        Key key = section.key("expression");
        return new FormulaWeights(text, key.blame(() -> system.expression(text)), key);
    }

    /** The system's own score or forecast, which is refused if there is none. */
    public static Guide guide(Section section, SystemConfig system) {
        Key key = section.key("type");
        return system.guide()
                .orElseThrow(() -> key.error("this system offers no score or forecast of its own; "
                        + (system.outside().isEmpty()
                                ? "write yours as {type: formula, expression: ...}"
                                : system.simulator() instanceof ProcessSimulator
                                        ? "add guide=score or guide=forecast to the program's greeting, and answer the request 'guide'"
                                        : system.simulator() instanceof PythonModel
                                                ? "give the model a method score(x, t)"
                                                : "let the class implement " + Guide.class.getName() + " as well")));
    }

    private static OwnWeights own(Section section, SystemConfig system, Kind<Double> strength) {
        Key key = section.key("type");
        Guide guide = guide(section, system);
        return forecasts(system)
                ? new OwnWeights(guide, section.optional("c", strength), section.optional("target", Kind.NUMBER), key)
                : new OwnWeights(guide, Optional.empty(), Optional.empty(), key);
    }

    private static boolean forecasts(SystemConfig system) {
        return system.guide().map(Guide::guideKind).equals(Optional.of(Guide.Kind.FORECAST));
    }

    private static WeightsSettings.Predictive predictive(
            Section section, SystemConfig system, boolean surrogate, Kind<Double> strength) {
        if (system.opaque()) {
            throw section.key("type")
                    .error(
                            "weights that predict keep thousands of states at once, which is too many restart files; use self-similar weights");
        }
        Optional<NamedFile> model = section.file("model").map(NamedFile.class::cast);
        WeightsSettings.Model forecast = forecast(section, system, surrogate);
        boolean trains = model.isEmpty();
        ScoreSettings.Method method = surrogate ? ScoreSettings.Method.SURROGATE : ScoreSettings.Method.LOOK_AHEAD;
        if (surrogate && trains && !byCriterion(section)) {
            method = ScoreSettings.Method.RANDOM_SURROGATE;
        }
        return new WeightsSettings.Predictive(
                method,
                forecast,
                section.optional("lead", Kind.POSITIVE),
                trains ? section.optional("c", strength) : Optional.empty(),
                trains ? section.optional("target", Kind.NUMBER) : Optional.empty(),
                trains ? section.get("points", Kind.count(20, surrogate ? 1_000 : 100_000), surrogate ? 150 : 600) : 0,
                model,
                section.key("type"));
    }

    /** @param optional whether the score can do without one */
    private static WeightsSettings.Model forecast(Section section, SystemConfig system, boolean optional) {
        boolean coarse = system.simulator().coarse(1).isPresent();
        String forecast = section.get(
                "forecast",
                optional ? Kind.oneOf("coarse", "full", "none") : Kind.oneOf("coarse", "full"),
                coarse ? "coarse" : optional ? "none" : "full");
        if (forecast.equals("coarse") && !coarse) {
            throw section.key("forecast").error("this system has no coarse model; use full");
        }
        return WeightsSettings.Model.valueOf(forecast.toUpperCase(Locale.ROOT));
    }

    private static WeightsSettings.Valued valued(Section section, SystemConfig system) {
        Optional<NamedFile> model = section.file("model").map(NamedFile.class::cast);
        WeightsSettings.Model forecast = forecast(section, system, true);
        Optional<Double> lead =
                forecast == WeightsSettings.Model.NONE ? Optional.empty() : section.optional("lead", Kind.POSITIVE);
        Key key = section.key("type");
        if (model.isPresent()) {
            return new WeightsSettings.Valued(forecast, lead, Optional.empty(), 0, 0, false, model, key);
        }
        return iterated(section, forecast, lead);
    }

    /** A population's score, which shares out its emulator's tries. Those make the forecasts, so it needs none. */
    static WeightsSettings rehearsed(Section section) {
        section.get(
                "type",
                Kind.oneOf("committor").where("committor, the one score that a population learns", any -> true),
                "committor");
        WeightsSettings weights = iterated(section, WeightsSettings.Model.NONE, Optional.empty());
        section.finish("to a population's score", false);
        return weights;
    }

    private static WeightsSettings.Valued iterated(
            Section section, WeightsSettings.Model forecast, Optional<Double> lead) {
        int points = section.get(
                "points",
                Kind.count(0, 1_000).where("0, or a number from 20 to 1000", count -> count == 0 || count >= 20),
                section.has("choose") ? 90 : 0);
        Optional<Double> target = section.optional("target", Kind.NUMBER);
        int runs = section.get("runs", Kind.count(100, 10_000_000), WeightsSettings.Valued.USUAL_RUNS);
        boolean chosen = points > 0 && byCriterion(section);
        return new WeightsSettings.Valued(
                forecast, lead, target, runs, points, chosen, Optional.empty(), section.key("type"));
    }

    /** Whether the Q-criterion chooses the states that are labelled. */
    private static boolean byCriterion(Section section) {
        return section.get("choose", Kind.oneOf("q", "random"), "q").equals("q");
    }

    /** From the gentlest to the strongest. */
    private static List<Double> rungs(Section section, String name, Kind<Double> kind, int sign) {
        List<Double> values = section.list(name, kind);
        if (values.isEmpty() || values.size() > MAX_RUNGS) {
            throw section.key(name).error("a ladder has from 1 to " + MAX_RUNGS + " rungs");
        }
        return values.stream()
                .distinct()
                .sorted(Comparator.comparingDouble(value -> sign * value))
                .toList();
    }

    private static Tilts.Along along(Section section) {
        Tilts.Along path = section.file("file")
                .map(file -> file.read(HistoryFile::readFirstRun))
                .map(read -> new Tilts.Along(
                        read.times(),
                        Arrays.stream(read.values()).mapToDouble(row -> row[0]).toArray()))
                .orElseGet(() -> new Tilts.Along(numbers(section, "times"), numbers(section, "values")));
        section.key(section.has("file") ? "file" : "times").blame(() -> Weights.along(path.times(), path.values()));
        return path;
    }

    private static double[] numbers(Section section, String name) {
        return section.list(name, Kind.NUMBER).stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
    }
}
