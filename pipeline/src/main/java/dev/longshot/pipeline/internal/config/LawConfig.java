package dev.longshot.pipeline.internal.config;

import dev.longshot.models.design.Input;
import dev.longshot.models.internal.law.LawFit;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Reads one {@code distribution}, with its parameters and its truncation. */
final class LawConfig {
    static final String CONSTANT = "constant";
    static final String EMPIRICAL = "empirical";

    /** The keys of laws that hold one number. */
    static final List<String> NUMBERS = List.of(
            "mean",
            "sd",
            "mu",
            "sigma",
            "min",
            "max",
            "location",
            "scale",
            "shape",
            "rate",
            "alpha",
            "beta",
            "mode",
            "dof");

    /** The keys of the laws that need no file. */
    static final List<String> KEYS = Stream.of(List.of("distribution"), NUMBERS, List.of("values", "weights"))
            .flatMap(List::stream)
            .toList();

    private static final List<String> NAMES = List.of(
            "normal",
            "lognormal",
            "uniform",
            "loguniform",
            "gumbel",
            "gev",
            "pareto",
            "weibull",
            "exponential",
            "gamma",
            "beta",
            "triangular",
            "student",
            "discrete",
            EMPIRICAL,
            CONSTANT,
            "truncated",
            "truncated-normal");

    /** What other tools and books call them, and what to write here. */
    private static final Map<String, String> ELSEWHERE = Map.ofEntries(
            Map.entry("gauss(ian)?|norm", "normal"),
            Map.entry("t|students?t|tdistribution", "student"),
            Map.entry("gumbel(max|r)|extreme(value)?(1|i)?|ev1|typei", "gumbel"),
            Map.entry(
                    "genextreme|generali[sz]edextremevalue|frechet|invweibull",
                    "gev, in which a positive shape is a heavy tail"),
            Map.entry("gpd?|genpareto|generali[sz]edpareto|lomax", "pareto"),
            Map.entry("reciprocal", "loguniform"),
            Map.entry("expon?", "exponential"),
            Map.entry("rayleigh", "weibull, with a shape of 2 and a scale of σ√2"),
            Map.entry("chi(2|squared?)", "gamma, with half the degrees of freedom as its shape and a scale of 2"),
            Map.entry("bernoulli|categorical|binomial|choice", "discrete"),
            Map.entry("deterministic|fixed|dirac", CONSTANT),
            Map.entry("data|measured|sample|histogram", EMPIRICAL),
            Map.entry("trunc(ated)?norm(al)?", "normal, with min, max or both"));

    private static final String OF_THE_LOGARITHM =
            "mu and sigma are those of its logarithm, so for the input's own give mean and sd";

    /** Squares and cubes of values up to this size, or down to its inverse, stay within double precision. */
    static final double LARGEST = 1e100;

    /** The deviations within which a distribution is used. */
    private static final double REACH = 6;

    private static final Kind<Double> SHAPE =
            Kind.NUMBER.where("a number from 0.05 to 1e6", shape -> shape >= 0.05 && shape <= 1e6);

    private final Section section;
    private final LawParameters given;
    private final String name;
    private final String kind;
    private final List<String> categories;

    private LawConfig(LawParameters given, String name, String kind, List<String> categories) {
        section = given.section();
        this.given = given;
        this.name = name;
        this.kind = kind;
        this.categories = categories;
    }

    /** The names of a discrete law's values, if they are not all numbers. */
    static List<String> categories(Section section) {
        Section copy = section.aside();
        if (!copy.has("values") || !kind(copy).equals("discrete")) {
            return List.of();
        }
        Kind<Boolean> numeric = new Kind<>(
                "a number or a name",
                value -> Optional.of(Kind.NUMBER.parser().apply(value).isPresent()));
        return copy.list("values", numeric).contains(false) ? copy.list("values", Kind.TEXT) : List.of();
    }

    /** From the values of all the inputs to a law that has been {@linkplain #read read}. */
    static Function<double[], Input> dependent(LawParameters given, String name) {
        String kind = kind(given.section());
        List<String> categories = categories(given.section());
        return point -> new LawConfig(given.at(point), name, kind, categories).bounded(() -> new double[0]);
    }

    /** The distribution's name, which is a known one. */
    static String kind(Section section) {
        String kind =
                section.required("distribution", Kind.TEXT.where("one of " + String.join(", ", NAMES), text -> true));
        if (NAMES.contains(kind)) {
            return kind;
        }
        String plain = kind.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
        ToIntFunction<String> distance =
                known -> LevenshteinDistance.getDefaultInstance().apply(plain, known);
        Optional<String> nearest = NAMES.stream().min(Comparator.comparingInt(distance));
        String advice = ELSEWHERE.keySet().stream()
                .filter(plain::matches)
                .findFirst()
                .map(ELSEWHERE::get)
                .or(() -> nearest.filter(known -> distance.applyAsInt(known) <= 2))
                .map(meant -> "write " + meant)
                .orElse("for a law that is not listed, write many draws of it to a table and use empirical");
        throw section.key("distribution")
                .error("there is no distribution named '" + kind + "'; "
                        + advice
                        + ". The distributions are "
                        + String.join(", ", NAMES.subList(0, NAMES.indexOf(CONSTANT) + 1)));
    }

    /** @param measurements those of an empirical or a fitted law */
    static Input read(LawParameters given, String name, Supplier<double[]> measurements) {
        Section section = given.section();
        String kind = kind(section);
        List<String> categories = categories(section);
        if (!categories.isEmpty()) {
            section.list("values", Kind.TEXT);
        }
        Input input = new LawConfig(given, name, kind, categories).bounded(measurements);
        section.finish(
                "to this " + (fitted(section) ? "fitted " : categories.isEmpty() ? "" : "named, ") + kind + " input",
                false);
        for (double value :
                new double[] {lowest(input), input.quantile(-REACH), input.quantile(REACH), highest(input)}) {
            if (!(Math.abs(value) <= LARGEST) || (input.logarithmic() && value < 1 / LARGEST)) {
                throw section.key("distribution")
                        .error(name + " reaches " + Numbers.brief(value) + ", and the limit is "
                                + (Math.abs(value) < 1 ? "1e-100" : "1e100 in size") + "; "
                                + (section.has("mu") ? OF_THE_LOGARITHM : "narrow it, or use other units"));
            }
        }
        return input;
    }

    /** The low end of the range in which experiments are run. */
    static double lowest(Input input) {
        boolean bounded = input.logarithmic() ? input.lower() > 0 : Double.isFinite(input.lower());
        return bounded ? input.lower() : input.quantile(-REACH);
    }

    static double highest(Input input) {
        return Double.isFinite(input.upper()) ? input.upper() : input.quantile(REACH);
    }

    /** Whether the law's parameters come from measurements. */
    static boolean fitted(Section section) {
        return section.has("file") && !kind(section.aside()).equals(EMPIRICAL);
    }

    private Input bounded(Supplier<double[]> measurements) {
        if (!categories.isEmpty()) {
            return discrete();
        }
        Input input = section.has("file") && !kind.equals(EMPIRICAL) ? fitted(measurements) : described(measurements);
        if (!section.has("bounds")) {
            return input;
        }
        double[] bounds = given.list("bounds", Kind.NUMBER);
        if (bounds.length != 2) {
            throw section.key("bounds").error("give two numbers, as in [-6, 6]");
        }
        return section.key("bounds").blame(() -> input.within(bounds[0], bounds[1]));
    }

    private Input described(Supplier<double[]> measurements) {
        return switch (kind) {
            case "uniform" -> section.key("max").blame(() -> Input.uniform(name, number("min"), number("max")));
            case "loguniform" ->
                section.key("max").blame(() -> Input.loguniform(name, positive("min"), positive("max")));
            case "beta" -> section.key("max").blame(this::beta);
            case "triangular" ->
                section.key("mode").blame(() -> Input.triangular(name, number("min"), number("mode"), number("max")));
            default -> truncated(measurements);
        };
    }

    private Input fitted(Supplier<double[]> measurements) {
        if (!LawFit.FAMILIES.contains(kind)) {
            throw section.key("file")
                    .error("a " + kind + " law cannot be fitted to measurements; those that can are "
                            + String.join(", ", LawFit.FAMILIES) + ", and empirical follows them as they are");
        }
        double least = List.of("weibull", "gamma", "exponential", "pareto").contains(kind) ? location() : 0;
        if (!given.formulas().isEmpty()) {
            throw section.key("file").error("a law that is fitted cannot depend on other inputs too");
        }
        return section.key("file").blame(() -> Input.fitted(name, kind, measurements.get(), least));
    }

    private Input whole(Supplier<double[]> measurements) {
        return switch (kind) {
            case "lognormal" -> lognormal();
            case "gumbel" -> gumbel();
            case "gev" -> Input.gev(name, number("location"), positive("scale"), tailIndex());
            case "pareto" -> Input.pareto(name, location(), positive("scale"), tailIndex());
            case "weibull" -> weibull();
            case "exponential" -> exponential();
            case "gamma" -> gamma();
            case "student" -> student();
            case "discrete" -> discrete();
            case EMPIRICAL -> Input.empirical(name, measurements.get());
            case CONSTANT -> throw new IllegalArgumentException("write a constant here as a plain number");
            default -> Input.normal(name, number("mean"), positive("sd"));
        };
    }

    private Input lognormal() {
        if (section.has("mu") || section.has("sigma")) {
            double mu = number("mu");
            double sigma = positive("sigma");
            if (Math.abs(mu) > Math.log(LARGEST) || Double.isInfinite(Math.exp(mu + REACH * sigma))) {
                throw section.key(Math.abs(mu) > Math.log(LARGEST) ? "mu" : "sigma")
                        .error(name + " reaches beyond the limits of 1e-100 and 1e100; " + OF_THE_LOGARITHM);
            }
            return Input.lognormal(name, mu, sigma);
        }
        String mend = "; or give mu and sigma, those of its logarithm";
        double mean = given.required(
                "mean", Kind.POSITIVE.where("the input's own mean, which is positive" + mend, value -> true));
        double variance = Math.log1p(Math.pow(positive("sd") / mean, 2));
        if (variance == 0 || Double.isInfinite(variance)) {
            throw section.key("sd")
                    .error("this is too " + (variance == 0 ? "small" : "large")
                            + " beside the mean for double precision; check both");
        }
        return Input.lognormal(name, Math.log(mean) - variance / 2, Math.sqrt(variance));
    }

    private Input gumbel() {
        if (!byMoments("location", "scale")) {
            return Input.gumbel(name, number("location"), positive("scale"));
        }
        double mean = number("mean");
        double scale = positive("sd") * Math.sqrt(6) / Math.PI;
        return Input.gumbel(name, mean - Gamma.GAMMA * scale, scale);
    }

    private Input weibull() {
        if (!byMoments("shape", "scale")) {
            return Input.weibull(name, given.required("shape", SHAPE), positive("scale"), location());
        }
        double mean = meanAboveLocation();
        double wanted = Math.log1p(Math.pow(positive("sd") / mean, 2));
        UnivariateFunction gap = shape -> Gamma.logGamma(1 + 2 / shape) - 2 * Gamma.logGamma(1 + 1 / shape) - wanted;
        if (gap.value(0.05) * gap.value(1e5) > 0) {
            throw section.key("sd")
                    .error("no Weibull law with a shape from 0.05 to 1e5 has this beside its mean; check both");
        }
        double shape = new BrentSolver(1e-13, 1e-13).solve(500, gap, 0.05, 1e5);
        return Input.weibull(name, shape, mean / Math.exp(Gamma.logGamma(1 + 1 / shape)), location());
    }

    /** Its deviation is its mean's distance from its least value, so a mean and another deviation shift it. */
    private Input exponential() {
        if (!byMoments("rate")) {
            return Input.weibull(name, 1, 1 / positive("rate"), location());
        }
        if (!section.has("sd")) {
            return Input.weibull(name, 1, meanAboveLocation(), location());
        }
        double mean = number("mean");
        return Input.weibull(name, 1, positive("sd"), mean - positive("sd"));
    }

    private Input gamma() {
        if (!byMoments("shape", "scale", "rate")) {
            double shape = given.required("shape", SHAPE);
            return Input.gamma(name, shape, section.has("rate") ? 1 / positive("rate") : positive("scale"), location());
        }
        double mean = meanAboveLocation();
        double shape = Math.pow(mean / positive("sd"), 2);
        if (!(shape >= 0.05 && shape <= 1e6)) {
            throw section.key("sd")
                    .error("no gamma law with a shape from 0.05 to 1e6 has this beside its mean; check both");
        }
        return Input.gamma(name, shape, mean / shape, location());
    }

    private Input beta() {
        double min = given.optional("min", Kind.NUMBER).orElse(0.0);
        double max = given.optional("max", Kind.NUMBER).orElse(1.0);
        if (!byMoments("alpha", "beta")) {
            return Input.beta(name, given.required("alpha", SHAPE), given.required("beta", SHAPE), min, max);
        }
        double mean = number("mean", "a number between " + min + " and " + max, value -> value > min && value < max);
        double widest = Math.sqrt((mean - min) * (max - mean));
        String allowed =
                "a positive number below " + Numbers.brief(widest) + ", the most that this mean and range allow";
        double sd = given.required("sd", Kind.POSITIVE.where(allowed, value -> value < widest));
        double sum = Math.pow(widest / sd, 2) - 1;
        return Input.beta(name, sum * (mean - min) / (max - min), sum * (max - mean) / (max - min), min, max);
    }

    private Input student() {
        if (!byMoments("scale")) {
            double dof = number("dof", "a number from 0.5", value -> value >= 0.5);
            return Input.student(name, dof, location(), positive("scale"));
        }
        String allowed = "a number above 2, since otherwise there is no sd; or give location and scale";
        double dof = number("dof", allowed, value -> value > 2);
        return Input.student(name, dof, number("mean"), positive("sd") * Math.sqrt((dof - 2) / dof));
    }

    private Input discrete() {
        double[] values = categories.isEmpty() ? given.list("values", Kind.NUMBER) : new double[categories.size()];
        double[] written =
                section.has("weights") ? given.list("weights", Kind.NOT_NEGATIVE) : Vectors.map(values, value -> 1);
        // A value that has no weight at one point may have some at another.
        double[] weights =
                given.formulas().isEmpty() ? written : Vectors.map(written, weight -> Math.max(weight, 1 / LARGEST));
        return section.key(section.has("weights") ? "weights" : "values")
                .blame(() -> categories.isEmpty()
                        ? Input.discrete(name, values, weights)
                        : Input.categorical(name, categories, weights));
    }

    private Input truncated(Supplier<double[]> measurements) {
        String blamed = kind.contains("normal") && !kind.startsWith("log") ? "sd" : "distribution";
        Input whole = section.key(blamed).blame(() -> whole(measurements));
        Optional<Double> min = given.optional("min", Kind.NUMBER);
        Optional<Double> max = given.optional("max", Kind.NUMBER);
        if (min.isEmpty() && max.isEmpty()) {
            if (kind.startsWith("truncated")) {
                throw section.key("min").error("a truncated input needs min, max or both");
            }
            return whole;
        }
        return section.key(min.isPresent() ? "min" : "max")
                .blame(() ->
                        whole.truncated(min.orElse(Double.NEGATIVE_INFINITY), max.orElse(Double.POSITIVE_INFINITY)));
    }

    /** Whether the law is given by its mean and deviation, and not by its own parameters. */
    private boolean byMoments(String... own) {
        boolean moments = section.has("mean") || section.has("sd");
        if (moments == Arrays.stream(own).anyMatch(section::has)) {
            throw section.key("distribution")
                    .error("give either " + String.join(" and ", List.of(own).subList(0, Math.min(2, own.length)))
                            + ", or mean and sd" + (moments ? ", but not both" : ""));
        }
        return moments;
    }

    private double meanAboveLocation() {
        double least = location();
        String allowed = "a number above " + Numbers.brief(least) + ", the law's least value";
        return number("mean", allowed, mean -> mean > least) - least;
    }

    private double tailIndex() {
        return number(
                "shape", "a number from -5 to 5, which is positive for a heavy tail", shape -> Math.abs(shape) <= 5);
    }

    private double location() {
        return given.optional("location", Kind.NUMBER).orElse(0.0);
    }

    private double number(String key) {
        return given.required(key, Kind.NUMBER);
    }

    private double number(String key, String allowed, Predicate<Double> test) {
        return given.required(key, Kind.NUMBER.where(allowed, test));
    }

    private double positive(String key) {
        return given.required(key, Kind.POSITIVE);
    }
}
