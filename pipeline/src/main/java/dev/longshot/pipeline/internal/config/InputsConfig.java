package dev.longshot.pipeline.internal.config;

import dev.longshot.models.design.Input;
import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads the {@code inputs} and {@code correlation} of a design. */
public final class InputsConfig {
    /** A column's name. A number would be taken for data, and a line break would split the header. */
    public static final Kind<String> NAME = Kind.TEXT.where(
            "a name with a letter in it, on one line",
            name -> name.chars().anyMatch(Character::isLetter)
                    && name.chars().noneMatch(Character::isISOControl)
                    && name.length() <= 200);

    private static final Kind<Double> COEFFICIENT =
            Kind.NUMBER.where("a number from -1 to 1", value -> Math.abs(value) <= 1);

    private static final String OF_THE_LOGARITHM =
            "mu and sigma are those of its logarithm, so for the input's own give mean and sd";

    /** Squares and cubes of values up to this size, or down to its inverse, stay within double precision. */
    private static final double LARGEST = 1e100;

    /** The deviations within which a distribution is used. */
    private static final double REACH = 6;

    /** The fewest values of double precision within a deviation of the median. */
    private static final double FEWEST_VALUES = 1_000;

    /** Experiments are rounded to about this share of their range. */
    private static final double RESOLUTION = 1e-6;

    private InputsConfig() {}

    /**
     * Reads both keys.
     *
     * @param builtIn the black box's own inputs, if it has any
     */
    public static Inputs read(Section root, Optional<Inputs> builtIn) {
        Inputs independent = builtIn.filter(present -> !root.has("inputs")).orElseGet(() -> {
            List<Input> list = root.sections("inputs", "{name: x1, distribution: normal, mean: 0, sd: 1}").stream()
                    .map(InputsConfig::input)
                    .toList();
            return root.key("inputs").blame(() -> Inputs.of(list));
        });
        if (!root.has("correlation")) {
            return independent;
        }
        double[][] matrix =
                root.matrix("correlation", COEFFICIENT).orElseGet(() -> fromPairs(root, independent.names()));
        return root.key("correlation").blame(() -> independent.correlated(matrix));
    }

    private static Input input(Section section) {
        section.knowing("name", "distribution", "mean", "sd", "mu", "sigma", "min", "max", "bounds");
        Input input = distribution(section, section.required("name", NAME));
        requireSpread(section, input);
        return input;
    }

    static Input distribution(Section section, String name) {
        Input input = written(section, name);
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

    /** A surrogate must tell an input's values apart. An initial state, which may be barely perturbed, need not. */
    private static void requireSpread(Section section, Input input) {
        double low = input.quantile(-1);
        double high = input.quantile(1);
        if (!(high - low >= Math.max(1 / LARGEST, FEWEST_VALUES * Math.ulp(input.quantile(0))))) {
            throw section.key("distribution")
                    .error(
                            input.name() + " varies too little about " + Numbers.brief(input.quantile(0))
                                    + " for its values to be told apart; subtract that value, use other units, or leave a constant out");
        }
        double share = input.logarithmic()
                ? Math.log(high / low) / Math.log(highest(input) / lowest(input))
                : (high - low) / (highest(input) - lowest(input));
        if (share < RESOLUTION) {
            throw section.key(section.has("bounds") ? "bounds" : "distribution")
                    .error("most of " + input.name() + " lies within a millionth of its range, from "
                            + Numbers.brief(lowest(input)) + " to " + Numbers.brief(highest(input))
                            + ", so experiments would miss it; bring its bounds, min or max closer, or leave them out");
        }
    }

    /** The low end of the range in which experiments are run. */
    private static double lowest(Input input) {
        boolean bounded = input.logarithmic() ? input.lower() > 0 : Double.isFinite(input.lower());
        return bounded ? input.lower() : input.quantile(-REACH);
    }

    private static double highest(Input input) {
        return Double.isFinite(input.upper()) ? input.upper() : input.quantile(REACH);
    }

    private static Input written(Section section, String name) {
        String distribution = section.required(
                "distribution", Kind.oneOf("normal", "uniform", "lognormal", "truncated", "truncated-normal"));
        Input input =
                switch (distribution) {
                    case "uniform" ->
                        section.key("max")
                                .blame(() -> Input.uniform(
                                        name,
                                        section.required("min", Kind.NUMBER),
                                        section.required("max", Kind.NUMBER)));
                    case "lognormal" ->
                        truncated(section, section.key("distribution").blame(() -> lognormal(section, name)), false);
                    default ->
                        truncated(
                                section,
                                section.key("sd")
                                        .blame(() -> Input.normal(
                                                name,
                                                section.required("mean", Kind.NUMBER),
                                                section.required("sd", Kind.POSITIVE))),
                                !distribution.equals("normal"));
                };
        List<Double> bounds = section.has("bounds") ? section.list("bounds", Kind.NUMBER) : List.of();
        section.finish("to this " + distribution + " input", false);
        if (section.has("bounds") && bounds.size() != 2) {
            throw section.key("bounds").error("give two numbers, as in [-6, 6]");
        }
        return bounds.isEmpty() ? input : section.key("bounds").blame(() -> input.within(bounds.get(0), bounds.get(1)));
    }

    private static Input lognormal(Section section, String name) {
        if (section.has("mu") || section.has("sigma")) {
            double mu = section.required("mu", Kind.NUMBER);
            double sigma = section.required("sigma", Kind.POSITIVE);
            if (Math.abs(mu) > Math.log(LARGEST) || Double.isInfinite(Math.exp(mu + REACH * sigma))) {
                throw section.key(Math.abs(mu) > Math.log(LARGEST) ? "mu" : "sigma")
                        .error(name + " reaches beyond the limits of 1e-100 and 1e100; " + OF_THE_LOGARITHM);
            }
            return Input.lognormal(name, mu, sigma);
        }
        String mend = "; or give mu and sigma, those of its logarithm";
        double mean = section.required(
                "mean", Kind.POSITIVE.where("the input's own mean, which is positive" + mend, value -> true));
        double variance = Math.log1p(Math.pow(section.required("sd", Kind.POSITIVE) / mean, 2));
        if (variance == 0 || Double.isInfinite(variance)) {
            throw section.key("sd")
                    .error("this is too " + (variance == 0 ? "small" : "large")
                            + " beside the mean for double precision; check both");
        }
        return Input.lognormal(name, Math.log(mean) - variance / 2, Math.sqrt(variance));
    }

    private static Input truncated(Section section, Input whole, boolean required) {
        Optional<Double> min = section.optional("min", Kind.NUMBER);
        Optional<Double> max = section.optional("max", Kind.NUMBER);
        if (min.isEmpty() && max.isEmpty()) {
            if (required) {
                throw section.key("min").error("a truncated input needs min, max or both");
            }
            return whole;
        }
        return section.key(min.isPresent() ? "min" : "max")
                .blame(() ->
                        whole.truncated(min.orElse(Double.NEGATIVE_INFINITY), max.orElse(Double.POSITIVE_INFINITY)));
    }

    private static double[][] fromPairs(Section root, List<String> names) {
        double[][] matrix = new double[names.size()][names.size()];
        IntStream.range(0, names.size()).forEach(i -> matrix[i][i] = 1);
        for (Section pair : root.sections("correlation", "{between: [x1, x2], coefficient: 0.5}")) {
            List<Integer> between = pair
                    .knowing("between", "coefficient")
                    .list("between", Kind.oneOf(names.toArray(String[]::new)))
                    .stream()
                    .map(names::indexOf)
                    .toList();
            if (between.size() != 2 || matrix[between.get(0)][between.get(1)] != 0) {
                throw pair.key("between").error("name two different inputs, and each pair once");
            }
            double coefficient = pair.required("coefficient", COEFFICIENT);
            matrix[between.get(0)][between.get(1)] = coefficient;
            matrix[between.get(1)][between.get(0)] = coefficient;
        }
        return matrix;
    }
}
