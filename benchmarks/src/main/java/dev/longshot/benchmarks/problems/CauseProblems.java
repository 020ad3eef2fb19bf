package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.formula;

import dev.longshot.dynamics.Seed;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;

/** Problems whose causes are rare by themselves or give no warning, with their answers to 1% or better. */
final class CauseProblems {
    static final List<String> KINDS = List.of(
            "fault-tree",
            "hidden-cause",
            "portfolio",
            "heavy-sum",
            "shell",
            "resonance",
            "repair",
            "seasonal",
            "ruin",
            "shock");

    private static final String NORMAL = "normal, mean: 0, sd: 1";

    private final String kind;
    private final Seed seed;
    private final Dice dice;

    /** About the probability that is wanted. */
    private final double rarity;

    private CauseProblems(Seed seed) {
        this.seed = seed;
        kind = new Dice(seed.child("kind")).oneOf(KINDS);
        dice = new Dice(seed.child("problem"));
        rarity = dice.logBetween(1e-8, 1e-4);
    }

    static PathProblem generate(Seed seed) {
        CauseProblems maker = new CauseProblems(seed);
        return switch (maker.kind) {
            case "fault-tree" -> maker.faultTree();
            case "hidden-cause" -> maker.hiddenCause();
            case "portfolio" -> maker.portfolio();
            case "heavy-sum" -> maker.heavySum();
            case "shell" -> maker.shell();
            case "resonance" -> maker.resonance();
            case "repair" -> maker.repair();
            case "seasonal" -> maker.seasonal();
            case "ruin" -> maker.ruin();
            default -> maker.shock();
        };
    }

    /** Any of some gates fails, each when enough of its parts do. */
    private PathProblem faultTree() {
        List<String> laws = new ArrayList<>();
        List<String> gates = new ArrayList<>();
        double safe = 0;
        for (int gate = dice.count(2, 7); gate > 0; gate--) {
            int needed = dice.count(1, 5);
            int parts = needed + dice.count(0, dice.chance(0.2) ? 15 : 3);
            double wanted = rarity * dice.logBetween(0.05, 1);
            double chance = Numbers.rounded(
                    StrictMath.exp(-PathProblem.solve(log -> tail(parts, needed, StrictMath.exp(-log)), 0, 30, wanted)),
                    3);
            boolean discrete = dice.chance(0.5);
            int first = laws.size();
            laws.addAll(Collections.nCopies(
                    parts,
                    discrete
                            ? formula("discrete, values: [0, 1], weights: [%s, %s]", 1 - chance, chance)
                            : "uniform, min: 0, max: 1"));
            gates.add(
                    "(" + sum(first, parts, discrete ? "x%s" : formula("(x%%s < %s)", chance)) + " >= " + needed + ")");
            safe += StrictMath.log1p(-tail(parts, needed, chance));
        }
        return box(laws, String.join(" or ", gates), 1, -StrictMath.expm1(safe));
    }

    /** A smooth route, and one to three inputs that together make the event with no warning. */
    private PathProblem hiddenCause() {
        int smooth = (int) dice.logBetween(1, 80);
        int members = dice.count(1, 3);
        double level = Numbers.rounded(depth(rarity) * Math.sqrt(smooth), 4);
        double bound = Numbers.rounded(depth(StrictMath.pow(rarity * dice.logBetween(0.2, 20), 1.0 / members)), 3);
        String cause = IntStream.range(smooth, smooth + members)
                .mapToObj(j -> formula(dice.chance(0.5) ? "x%s > %s" : "x%s < -%s", j, bound))
                .collect(Collectors.joining(" and "));
        return box(
                Collections.nCopies(smooth + members, NORMAL),
                formula("if(%s, %s, %s)", cause, 2 * level, sum(0, smooth, "x%s")),
                level,
                either(beyond(level / Math.sqrt(smooth)), StrictMath.pow(beyond(bound), members)));
    }

    /** Small loans, and a few large ones that each breach the limit, with one common factor. */
    private PathProblem portfolio() {
        int small = dice.count(20, 80);
        int large = dice.count(1, 3);
        double loading = dice.between(0.15, 0.55);
        double own = Numbers.rounded(Math.sqrt(1 - loading * loading), 3);
        double weak = dice.between(1.8, 2.5);
        double strong = Numbers.rounded(depth(rarity / large), 3);
        DoubleBinaryOperator defaults = (rating, factor) -> beyond((rating - loading * factor) / own);
        double wanted = rarity * dice.logBetween(0.01, 3);
        int limit = IntStream.range(1, small)
                .filter(count -> mean(factor -> tail(small, count, defaults.applyAsDouble(weak, factor))) < wanted)
                .findFirst()
                .orElse(small);
        String loan = formula("(%s*x0 + %s*x%%s > ", loading, own);
        return box(
                Collections.nCopies(1 + small + large, NORMAL),
                sum(1, small, loan + weak + ")") + " + " + sum(1 + small, large, limit + "*" + loan + strong + ")"),
                limit,
                mean(factor -> either(
                        tail(small, limit, defaults.applyAsDouble(weak, factor)),
                        tail(large, 1, defaults.applyAsDouble(strong, factor)))));
    }

    /** A sum of like terms with a heavy tail. Its answer is by the estimator of Asmussen and Kroese (2006), which conditions on the largest. */
    private PathProblem heavySum() {
        int terms = (int) dice.logBetween(3, 120);
        double shape = dice.between(0.25, 1.2);
        boolean maxima = dice.chance(0.5);
        DoubleUnaryOperator survival = x ->
                maxima ? -StrictMath.expm1(-Math.pow(1 + shape * x, -1 / shape)) : Math.pow(1 + shape * x, -1 / shape);
        DoubleUnaryOperator quantile = p -> (Math.pow(maxima ? -StrictMath.log1p(-p) : p, -shape) - 1) / shape;
        double level = Numbers.rounded(quantile.applyAsDouble(rarity / terms) + 2 * terms, 3);
        UniformRandomProvider random = seed.child("answer").random();
        double truth = terms
                * IntStream.range(0, 50_000)
                        .mapToDouble(run -> {
                            DoubleSummaryStatistics others = random.doubles(terms - 1)
                                    .map(uniform -> quantile.applyAsDouble(1 - uniform))
                                    .summaryStatistics();
                            return survival.applyAsDouble(Math.max(others.getMax(), level - others.getSum()));
                        })
                        .average()
                        .orElseThrow();
        return box(
                Collections.nCopies(
                        terms, formula("%s, location: 0, scale: 1, shape: %s", maxima ? "gev" : "pareto", shape)),
                sum(0, terms, "x%s"),
                level,
                truth);
    }

    /** A sum of squares of some of the inputs. */
    private PathProblem shell() {
        int squared = dice.count(4, 80);
        ChiSquaredDistribution law = ChiSquaredDistribution.of(squared);
        double level = Numbers.rounded(law.inverseSurvivalProbability(rarity * dice.logBetween(1e-8, 1)), 3);
        return box(
                Collections.nCopies(squared + (dice.chance(0.3) ? dice.count(1, 10) : 0), NORMAL),
                sum(0, squared, "x%s^2"),
                level,
                law.survivalProbability(level));
    }

    /** A load, which a narrow peak far out in another input adds to. */
    private PathProblem resonance() {
        double level = Numbers.rounded(depth(rarity), 3);
        double width = dice.logBetween(0.01, 0.2);
        double height = Numbers.rounded(level * dice.between(0.5, 1.3), 3);
        double at = Numbers.rounded(
                (dice.chance(0.5) ? 1 : -1)
                        * Math.max(2, depth(rarity * dice.logBetween(0.5, 5) / width / beyond(level - height) / 3)),
                3);
        return box(
                Collections.nCopies(dice.count(2, 6), NORMAL),
                formula("x0 + %s/(1 + ((x1 - %s)/%s)^2)", height, at, width),
                level,
                mean(x -> beyond(level - height / (1 + Math.pow((x - at) / width, 2)))));
    }

    /** Two groups of repairable parts, either of which may lose too many; and a shock that stops one. */
    private PathProblem repair() {
        double horizon = dice.logBetween(100, 20_000);
        double shock = dice.chance(0.6) ? Numbers.rounded(rarity * dice.logBetween(0.1, 5) / horizon, 2) : 0;
        List<String> jumps = new ArrayList<>();
        List<String> shares = new ArrayList<>();
        double truth = -StrictMath.expm1(-shock * horizon);
        for (String group : List.of("a", "b")) {
            int needed = dice.count(2, 5);
            int parts = needed + dice.count(0, 6);
            double repair = dice.logBetween(0.02, 1);
            double wanted = rarity * dice.logBetween(0.1, 1);
            double failure = Numbers.rounded(
                    StrictMath.exp(-PathProblem.solve(
                            log -> lost(parts, needed, StrictMath.exp(-log), repair, horizon), 0, 30, wanted)),
                    3);
            jumps.add(formula(
                    "{rate: \"(%s - %s)*%s\", change: {%s: 1}}, {rate: \"if(%s > 0, %s, 0)\", change: {%s: -1}}",
                    parts, group, failure, group, group, repair, group));
            shares.add(group + "/" + needed);
            truth = either(truth, lost(parts, needed, failure, repair, horizon));
            if (group.equals("b")) {
                jumps.add(formula("{rate: \"%s\", change: {b: \"%s - b\"}}", shock, parts));
            }
        }
        String observable = formula(dice.chance(0.5) ? "max(%s)" : "max(%s) >= 1", String.join(", ", shares));
        return system(
                formula(
                        "initial: {a: 0, b: 0}, jumps: [%s], observable: \"%s\", horizon: %s",
                        String.join(", ", jumps), observable, horizon),
                "of: any-time, ",
                1,
                truth);
    }

    /** The count in a queue with endless servers and a seasonal rate of arrivals, which has Poisson's law. */
    private PathProblem seasonal() {
        double rate = dice.logBetween(0.5, 10);
        double frequency = dice.logBetween(0.5, 6);
        double horizon = dice.between(2, 10);
        boolean pulsed = dice.chance(0.4);
        DoubleUnaryOperator season =
                t -> pulsed ? (Math.sin(frequency * t) > 0.7 ? 3 : 0.2) : 1 + Math.sin(frequency * t);
        int cells = 200_000;
        PoissonDistribution law = PoissonDistribution.of(IntStream.range(0, cells)
                        .mapToDouble(i -> (i + 0.5) * horizon / cells)
                        .map(t -> rate * season.applyAsDouble(t) * Math.exp(t - horizon))
                        .sum()
                * horizon
                / cells);
        int level = law.inverseSurvivalProbability(rarity) + 1;
        String arrivals = formula(pulsed ? "%s*if(sin(%s*t) > 0.7, 3, 0.2)" : "%s*(1 + sin(%s*t))", rate, frequency);
        return system(
                formula(
                        "initial: {n: 0}, jumps: [{rate: \"%s\", change: {n: 1}}, {rate: n, change: {n: -1}}], observable: n, horizon: %s",
                        arrivals, horizon),
                "",
                level,
                law.survivalProbability(level - 1));
    }

    /** Cramér and Lundberg's insurer, with exponential claims, is ruined before it is safe. */
    private PathProblem ruin() {
        double size = dice.logBetween(0.01, 1000);
        double premium = Numbers.rounded(size * dice.between(1.5, 3), 3);
        double decay = 1 / size - 1 / premium;
        double capital = Numbers.rounded(-StrictMath.log(rarity) / decay, 3);
        double safe = Numbers.rounded(capital + 7 / decay, 3);
        DoubleUnaryOperator ever = from -> size / premium * StrictMath.exp(-decay * from);
        String system = formula(
                "initial: {u: %s}, drift: {u: \"%s\"}, jumps: [{rate: 1, size: {distribution: exponential, mean: %s}, change: {u: \"-size\"}}], observable: u, dt: 1",
                capital, premium, size);
        return system(
                system,
                formula("of: any-time, tail: lower, before: %s, ", safe),
                0,
                (ever.applyAsDouble(capital) - ever.applyAsDouble(safe)) / (1 - ever.applyAsDouble(safe)));
    }

    /** An Ornstein–Uhlenbeck process, and a lasting shock whenever one draw of another noise is extreme. */
    private PathProblem shock() {
        int steps = dice.count(10, 200);
        double dt = 0.25;
        double rate = dice.between(0.2, 2);
        double kept = Math.pow(1 - rate * dt, 2);
        double deviation = Math.sqrt(dt * (1 - Math.pow(kept, steps)) / (1 - kept));
        double level = Numbers.rounded(deviation * depth(rarity), 4);
        double bound = Numbers.rounded(depth(rarity * dice.logBetween(0.2, 20) / steps), 3);
        String system = formula(
                "initial: {x: 0, w: 0, s: 0}, drift: {x: \"-%s*x\", w: \"-4*w\", s: \"if(w > %s, 1000, 0)\"}, diffusion: {x: 1, w: 2}, observable: \"x + s\", dt: %s, horizon: %s",
                rate, bound, dt, steps * dt);
        return system(system, "", level, either(beyond(level / deviation), tail(steps - 1, 1, beyond(bound))));
    }

    private PathProblem box(List<String> laws, String expression, double threshold, double truth) {
        String inputs = IntStream.range(0, laws.size())
                .mapToObj(j -> "  - {name: x" + j + ", distribution: " + laws.get(j) + "}\n")
                .collect(Collectors.joining());
        return new PathProblem(
                kind,
                formula(
                        "inputs:\n%sblackbox: {type: formula, expression: \"%s\"}\nevent: {thresholds: [%s]}\n",
                        inputs, expression, threshold),
                threshold,
                truth);
    }

    private PathProblem system(String system, String event, double threshold, double truth) {
        return new PathProblem(
                kind,
                formula("system: {type: equations, %s}\nevent: {%sthresholds: [%s]}\n", system, event, threshold),
                threshold,
                truth);
    }

    /** The chance that a group ever has this many parts down, by squaring the transition matrix of a very short time. */
    private static double lost(int parts, int needed, double failure, double repair, double horizon) {
        int squarings = 32;
        double dt = Math.scalb(horizon, -squarings);
        RealMatrix step = MatrixUtils.createRealIdentityMatrix(needed + 1);
        for (int down = 0; down < needed; down++) {
            step.addToEntry(down, down + 1, (parts - down) * failure * dt);
            step.addToEntry(down, Math.max(0, down - 1), repair * dt);
            step.addToEntry(down, down, -((parts - down) * failure + repair) * dt);
        }
        for (int k = 0; k < squarings; k++) {
            step = step.multiply(step);
        }
        return step.getEntry(0, needed);
    }

    /** The mean of a function of a standard normal value. */
    private static double mean(DoubleUnaryOperator function) {
        double spacing = 0.002;
        return IntStream.range(-4_500, 4_500)
                        .mapToDouble(i -> Gaussian.STANDARD.density(i * spacing) * function.applyAsDouble(i * spacing))
                        .sum()
                * spacing;
    }

    private static String sum(int first, int count, String term) {
        return IntStream.range(first, first + count)
                .mapToObj(j -> formula(term, j))
                .collect(Collectors.joining(" + "));
    }

    /** The chance that at least some of a number of parts fail. */
    private static double tail(int parts, int needed, double chance) {
        return BinomialDistribution.of(parts, chance).survivalProbability(needed - 1);
    }

    private static double either(double first, double second) {
        return first + second - first * second;
    }

    private static double beyond(double depth) {
        return Gaussian.STANDARD.survivalProbability(depth);
    }

    private static double depth(double probability) {
        return Gaussian.STANDARD.inverseSurvivalProbability(Math.min(0.4, probability));
    }
}
