package dev.longshot.benchmarks;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.models.design.Design;
import dev.longshot.models.design.Input;
import dev.longshot.models.design.Inputs;
import dev.longshot.models.design.Runs;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.statistics.distribution.NormalDistribution;

/** Designs of 100 runs for formulas whose probability is known. Arguments: first seed, seeds, and perhaps names. */
public final class Reliability {
    private static final int RUNS = 100;
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

    private Reliability() {}

    private record Problem(String name, Inputs inputs, String formula, Event event, double exact) {}

    /** Prints one row for each problem: the ratios to the exact answer, and how the intervals did. */
    public static void main(String[] args) {
        Workers workers = Workers.allCores();
        List<String> names = List.of(args).subList(2, args.length);
        System.out.println(
                "| problem | exact | ratio: median (range) | within 10% | interval: median width, covers | reliable, and of those missed |");
        for (Problem problem : problems().stream()
                .filter(problem -> names.isEmpty() || names.contains(problem.name()))
                .toList()) {
            Formula formula = Formula.parse(problem.formula(), problem.inputs().names());
            Design design = Design.of(problem.inputs()).event(problem.event()).workers(workers);
            List<Estimate> estimates = workers.map(Integer.parseInt(args[1]), i -> {
                Seed seed = Seed.of(Long.parseLong(args[0]) + i);
                Runs runs = design.run(
                        (inputs, unused) -> formula.value(inputs), RUNS - Design.usualInitial(problem.inputs()), seed);
                return design.analyse(runs, seed).estimates().get(0);
            });
            Predicate<Estimate> covers =
                    estimate -> estimate.lower() <= problem.exact() && problem.exact() <= estimate.upper();
            double[] ratios = Vectors.of(estimates, estimate -> estimate.probability() / problem.exact());
            double[] widths =
                    Vectors.of(estimates, estimate -> 100 * (estimate.upper() - estimate.lower()) / problem.exact());
            List<Estimate> reliable =
                    estimates.stream().filter(Estimate::reliable).toList();
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %.3e | %.3f (%.2f–%.2f) | %d | %.0f%%, %d | %d, %d |%n",
                    problem.name(),
                    problem.exact(),
                    StatUtils.percentile(ratios, 50),
                    StatUtils.min(ratios),
                    StatUtils.max(ratios),
                    Arrays.stream(ratios)
                            .filter(ratio -> Math.abs(ratio - 1) <= 0.1)
                            .count(),
                    StatUtils.percentile(widths, 50),
                    estimates.stream().filter(covers).count(),
                    reliable.size(),
                    reliable.stream().filter(covers.negate()).count());
        }
    }

    private static List<Problem> problems() {
        Inputs two = Inputs.standardNormal(2);
        return List.of(
                new Problem(
                        "four-branch",
                        two,
                        "min(3 + 0.1*(x1-x2)^2 - (x1+x2)/sqrt(2), 3 + 0.1*(x1-x2)^2 + (x1+x2)/sqrt(2), x1 - x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2))",
                        Event.below(0),
                        2.2228e-3),
                new Problem("corner", two, "min(x1, x2)", Event.above(2.5), Math.pow(tail(2.5), 2)),
                new Problem(
                        "three-sides",
                        two,
                        "max(abs(x1), x2)",
                        Event.above(5.2),
                        1 - (1 - 2 * tail(5.2)) * (1 - tail(5.2))),
                new Problem("ring", two, "hypot(x1, x2)", Event.above(5), Math.exp(-12.5)),
                new Problem("steep-branch", two, "max(x1, 4*x2 - 12)", Event.above(4), 1 - Math.pow(1 - tail(4), 2)),
                new Problem(
                        "four-of-three",
                        Inputs.standardNormal(3),
                        "max(abs(x1), x2, x3)",
                        Event.above(3.5),
                        1 - (1 - 2 * tail(3.5)) * Math.pow(1 - tail(3.5), 2)),
                new Problem(
                        "lognormal",
                        Inputs.of(Stream.of("a", "b", "c")
                                .map(name -> Input.lognormal(name, 0, 0.5))
                                .toList()),
                        "a*b/c",
                        Event.above(90),
                        tail(Math.log(90) / (0.5 * Math.sqrt(3)))),
                new Problem(
                        "uniform",
                        Inputs.of(Stream.of("a", "b", "c")
                                .map(name -> Input.uniform(name, 0, 1))
                                .toList()),
                        "sin((a + b + c)/2)",
                        Event.above(Math.sin(2.96 / 2)),
                        Math.pow(0.04, 3) / 6),
                new Problem(
                        "correlated",
                        two.correlated(new double[][] {{1, 0.6}, {0.6, 1}}),
                        "tanh((x1 + x2)/8)",
                        Event.below(Math.tanh(-1)),
                        tail(8 / Math.sqrt(3.2))),
                new Problem(
                        "six-inputs",
                        Inputs.standardNormal(6),
                        "abs(x1 + x2 + x3 + x4 + x5 + x6)",
                        Event.above(11),
                        2 * tail(11 / Math.sqrt(6))));
    }

    private static double tail(double score) {
        return NORMAL.survivalProbability(score);
    }
}
