package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.rounded;

import dev.longshot.dynamics.formula.Equations.Scheme;
import dev.longshot.sampling.Event.Side;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Events that independent normal components can reach in several ways, with noise or from random starts. */
final class RouteProblems {
    private final Dice dice;
    private final boolean noisy;
    private final Clock clock;

    private RouteProblems(Dice dice) {
        this.dice = dice;
        noisy = dice.chance(0.6);
        clock = dice.clock(noisy ? Scheme.EULER : dice.scheme(), 0, dice.between(1, 3), 0.2);
    }

    static Solved any(Dice dice, double probability) {
        RouteProblems routes = new RouteProblems(dice);
        return switch (dice.count(0, 6)) {
            case 0, 1 -> routes.rivals();
            case 2, 3 -> routes.decoy(probability);
            case 4 -> routes.together();
            default -> routes.twoSided();
        };
    }

    private Solved rivals() {
        LinearSystem system = LinearSystem.of(dice.count(2, 6));
        boolean equal = dice.chance(0.4);
        double rate = dice.between(0.3, 1.5);
        for (int j = 0; j < system.size(); j++) {
            if (equal) {
                place(system, j, rate, 0, 1);
            } else {
                place(system, j, dice.between(0.3, 1.5), dice.between(-0.7, 0.7), dice.between(0.8, 1.2));
            }
        }
        return either(equal ? "Equal routes." : "Unequal routes.", system, dice.side());
    }

    private Solved decoy(double probability) {
        LinearSystem system = LinearSystem.of(dice.count(2, 4));
        Side side = dice.side();
        double level = Gaussian.STANDARD.inverseSurvivalProbability(probability);
        int winner = dice.count(0, system.size() - 1);
        for (int j = 0; j < system.size(); j++) {
            double lead = j == winner ? 0 : level * dice.between(0.4, 0.85);
            double share = j == winner ? 1 : dice.logBetween(0.002, 0.1);
            double deviation = (level - lead) / Gaussian.STANDARD.inverseSurvivalProbability(share * probability);
            place(system, j, dice.between(0.3, 1.5), rounded(side.sign() * lead, 3), deviation);
        }
        return either("The routes that start nearer carry little of the probability.", system, side);
    }

    private Solved together() {
        LinearSystem system = LinearSystem.of(dice.count(2, 4));
        Side side = dice.side();
        for (int j = 0; j < system.size(); j++) {
            place(system, j, dice.between(0.3, 1.5), dice.between(-1, 1), dice.logBetween(0.5, 2));
        }
        List<Gaussian> laws = laws(system);
        return new Solved(
                "Every component must reach the level. Exact.",
                system.definition(extreme(side == Side.LOWER, system.names), clock),
                side,
                level -> laws.stream().mapToDouble(law -> law.tail(side, level)).reduce(1, (a, b) -> a * b));
    }

    private Solved twoSided() {
        LinearSystem system = LinearSystem.of(dice.count(1, 3));
        boolean squared = dice.chance(0.5);
        double[] offsets = new double[system.size()];
        for (int j = 0; j < system.size(); j++) {
            place(system, j, dice.between(0.3, 1.5), 0, dice.between(0.85, 1.15));
            offsets[j] = dice.signed(0.02, 0.4);
        }
        List<Gaussian> laws = laws(system);
        List<String> distances = IntStream.range(0, system.size())
                .mapToObj(
                        j -> Numbers.formula(squared ? "(%s - %s)^2" : "abs(%s - %s)", system.names.get(j), offsets[j]))
                .toList();
        Definition definition = system.definition(extreme(true, distances), clock);
        return new Solved("Either side of an offset will do. Exact.", definition, Side.UPPER, level -> {
            double reach = squared ? Math.sqrt(Math.max(0, level)) : Math.max(0, level);
            return union(
                    laws.size(),
                    j -> laws.get(j).tail(Side.UPPER, offsets[j] + reach)
                            + laws.get(j).tail(Side.LOWER, offsets[j] - reach));
        });
    }

    private Solved either(String description, LinearSystem system, Side side) {
        List<Gaussian> laws = laws(system);
        return new Solved(
                description + " Exact.",
                system.definition(extreme(side == Side.UPPER, system.names), clock),
                side,
                level -> union(laws.size(), j -> laws.get(j).tail(side, level)));
    }

    /** Makes a component relax to its mean, with about this deviation at the horizon. */
    private void place(LinearSystem system, int j, double rate, double mean, double deviation) {
        system.matrix[j][j] = -rate;
        system.forcing[j] = Numbers.product(rate, mean);
        system.startMean[j] = mean;
        double[] source = noisy ? system.noise : system.startDeviation;
        source[j] = 1;
        source[j] = rounded(deviation / system.law(system.only(j), clock).deviation(), 3);
    }

    private List<Gaussian> laws(LinearSystem system) {
        return IntStream.range(0, system.size())
                .mapToObj(j -> system.law(system.only(j), clock))
                .toList();
    }

    private static String extreme(boolean largest, List<String> terms) {
        return terms.size() == 1 ? terms.get(0) : (largest ? "max(" : "min(") + String.join(", ", terms) + ")";
    }

    /** The probability of any of some independent events. */
    private static double union(int events, IntToDoubleFunction probability) {
        return IntStream.range(0, events).mapToDouble(probability).reduce(0, (any, next) -> any + (1 - any) * next);
    }
}
