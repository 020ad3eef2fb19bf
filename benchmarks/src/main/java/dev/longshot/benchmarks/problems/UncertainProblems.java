package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.formula;
import static dev.longshot.benchmarks.problems.Numbers.rounded;

import dev.longshot.benchmarks.problems.Definition.Variable;
import dev.longshot.dynamics.formula.Equations.Start;
import dev.longshot.sampling.Event.Side;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** Deterministic systems with starts that are bounded or not normal, and with uncertain parameters carried as variables. */
final class UncertainProblems {
    /** The normal score beyond which a parameter's probability, 1e-17, is left out. */
    private static final double REACH = 8.5;

    /** Of the quadrature over a score. A bounded start puts a kink in the integrand, so the error is of second order. */
    static final double SPACING = 0.005;

    private UncertainProblems() {}

    static Solved any(Dice dice) {
        return switch (dice.count(0, 5)) {
            case 0, 1 -> corner(dice);
            case 2, 3 -> rateAndStart(dice, SPACING);
            case 4 -> logistic(dice);
            default -> outbreak(dice);
        };
    }

    /** A linear system of uniform starts, so that the event is a corner of a box. */
    private static Solved corner(Dice dice) {
        LinearSystem system = LinearSystem.of(dice.count(2, 4));
        int size = system.size();
        Law.Uniform[] starts = new Law.Uniform[size];
        for (int j = 0; j < size; j++) {
            system.matrix[j][j] = dice.chance(0.5) ? 0 : -dice.between(0.1, 0.8);
            if (j > 0) {
                system.matrix[j - 1][j] = dice.signed(0.7, 2);
            }
            starts[j] = new Law.Uniform(dice.chance(0.5) ? 0 : -dice.between(0.2, 2), dice.between(0.5, 2));
        }
        Clock clock = dice.clock(dice.scheme(), 0, dice.between(1, 2.5), 0.25);
        Side side = dice.side();
        double[] effects = system.step(clock).power(clock.steps()).getRow(0);
        double[] widths = new double[size];
        Arrays.setAll(widths, j -> Math.abs(effects[j]) * (starts[j].max() - starts[j].min()));
        double bound = IntStream.range(0, size)
                .mapToDouble(j -> effects[j] * (effects[j] * side.sign() > 0 ? starts[j].max() : starts[j].min()))
                .sum();
        List<Variable> variables = IntStream.range(0, size)
                .mapToObj(j -> Variable.of(system.names.get(j), starts[j], Numbers.sum(system.matrix[j], system.names)))
                .toList();
        return new Solved(
                "Uniform starts, near the bound of the observable. Exact.",
                new Definition(variables, system.names.get(0), clock),
                side,
                level -> uniformSumBelow(widths, side.sign() * (bound - level)));
    }

    /** P(Σ w U ≤ depth), by inclusion and exclusion over the corners of the box. */
    private static double uniformSumBelow(double[] widths, double depth) {
        if (depth >= Arrays.stream(widths).sum()) {
            return 1;
        }
        double volume = 0;
        for (int corner = 0; corner < 1 << widths.length; corner++) {
            double left = depth;
            for (int j = 0; j < widths.length; j++) {
                left -= ((corner >> j) & 1) * widths[j];
            }
            volume += (Integer.bitCount(corner) % 2 == 0 ? 1 : -1) * StrictMath.pow(Math.max(0, left), widths.length);
        }
        for (int j = 0; j < widths.length; j++) {
            volume /= (j + 1) * widths[j];
        }
        return volume;
    }

    /** dx/dt = rx + c. Given r, the end is an increasing linear function of the start. */
    static Solved rateAndStart(Dice dice, double spacing) {
        Clock clock = dice.clock(dice.scheme(), 20, dice.between(1, 3), 0.1);
        double centre = dice.between(-0.6, 0.6);
        double spread = dice.between(0.05, 0.25);
        double low = rounded(centre - 2 * spread, 3);
        double high = rounded(centre + 3 * spread, 3);
        Law rate = dice.oneOf(List.of(
                new Law.Normal(centre, spread),
                new Law.Uniform(low, high),
                new Law.Truncated(centre, spread, low, high)));
        Law.Lognormal skewed = new Law.Lognormal(dice.between(-1, 2), dice.between(0.2, 0.7));
        Law.Uniform flat = new Law.Uniform(dice.between(0.2, 1), dice.between(1.5, 4));
        boolean bounded = dice.chance(0.4);
        double source = dice.chance(0.5) ? 0 : dice.between(0.1, 0.6);
        Side side = dice.side();
        DoubleUnaryOperator startTail = bounded
                ? x -> Math.max(
                        0,
                        Math.min(1, (side == Side.UPPER ? flat.max() - x : x - flat.min()) / (flat.max() - flat.min())))
                : x -> new Gaussian(skewed.mu(), skewed.sigma()).tail(side, StrictMath.log(Math.max(0, x)));
        DoubleUnaryOperator quantile = quantile(rate);
        List<Node> nodes = IntStream.rangeClosed(0, (int) (2 * REACH / spacing))
                .mapToDouble(i -> i * spacing - REACH)
                .mapToObj(
                        z -> Node.of(spacing * Gaussian.STANDARD.density(z), quantile.applyAsDouble(z), source, clock))
                .toList();
        Variable state = Variable.of("x", bounded ? flat : skewed, source == 0 ? "r*x" : formula("r*x + %s", source));
        Definition definition = new Definition(List.of(state, Variable.of("r", rate, "0")), "x", clock);
        DoubleUnaryOperator tail = level -> nodes.stream()
                .mapToDouble(node -> node.mass() * startTail.applyAsDouble((level - node.offset()) / node.gain()))
                .sum();
        return new Solved("An uncertain rate, and a start that is not normal. By quadrature.", definition, side, tail);
    }

    /** A share of the rate's probability, with which the end is gain × start + offset. */
    private record Node(double mass, double gain, double offset) {
        static Node of(double mass, double rate, double source, Clock clock) {
            double[] step =
                    clock.step((x, time) -> new double[] {rate * x[0], rate * x[1] + source}, new double[] {1, 0}, 0);
            double gain = 1;
            double offset = 0;
            for (int n = 0; n < clock.steps(); n++) {
                gain *= step[0];
                offset = step[0] * offset + step[1];
            }
            return new Node(mass, gain, offset);
        }
    }

    private static Solved logistic(Dice dice) {
        Clock clock = dice.clock(dice.scheme(), 40, dice.between(1, 2), 0.05);
        double capacity = dice.logBetween(1e2, 1e7);
        double start = rounded(capacity * dice.logBetween(1e-4, 1e-2), 3);
        Law rate = new Law.Lognormal(dice.between(-0.5, 0), dice.between(0.1, 0.22));
        Variable state = Variable.of("x", Law.fixed(start), formula("r*x*(1 - x/%s)", capacity));
        Definition definition = new Definition(List.of(state, Variable.of("r", rate, "0")), "x", clock);
        DoubleUnaryOperator end =
                r -> clock.run((x, time) -> new double[] {r * x[0] * (1 - x[0] / capacity)}, new double[] {start})[0];
        return increasing("Logistic growth at an uncertain rate.", definition, rate, end, dice.side());
    }

    /** Susceptible, exposed, infectious and removed head counts. More contact always removes more. */
    private static Solved outbreak(Dice dice) {
        Clock clock = dice.clock(dice.scheme(), 40, dice.between(10, 25), 0.4);
        double people = dice.logBetween(1e4, 1e8);
        double cases = rounded(people * dice.logBetween(1e-5, 1e-3), 3);
        double onset = dice.between(0.2, 0.6);
        double recovery = dice.between(0.1, 0.3);
        Law contact = new Law.Lognormal(dice.between(-1.4, -0.7), dice.between(0.05, 0.15));
        List<Variable> variables = List.of(
                Variable.of("S", Law.fixed(people), formula("-c*S*I/%s", people)),
                Variable.of("L", Law.fixed(0), formula("c*S*I/%s - %s*L", people, onset)),
                Variable.of("I", Law.fixed(cases), formula("%s*L - %s*I", onset, recovery)),
                Variable.of("R", Law.fixed(0), formula("%s*I", recovery)),
                Variable.of("c", contact, "0"));
        DoubleFunction<Clock.Field> drift = c -> (x, time) -> {
            double infected = c * x[0] * x[2] / people;
            return new double[] {-infected, infected - onset * x[1], onset * x[1] - recovery * x[2], recovery * x[2]};
        };
        DoubleUnaryOperator removed = c -> clock.run(drift.apply(c), new double[] {people, 0, cases, 0})[3];
        Definition definition = new Definition(variables, "R", clock);
        return increasing("An outbreak with an uncertain contact rate.", definition, contact, removed, dice.side());
    }

    /** A system whose observable increases with its one random parameter. */
    private static Solved increasing(
            String description, Definition definition, Law law, DoubleUnaryOperator end, Side side) {
        DoubleUnaryOperator byScore = quantile(law).andThen(end);
        double lowest = byScore.applyAsDouble(-REACH);
        double highest = byScore.applyAsDouble(REACH);
        return new Solved(description + " By finding a root.", definition, side, level -> {
            double score = level <= lowest || level >= highest
                    ? Math.copySign(REACH, level - highest)
                    : new BrentSolver(1e-9).solve(200, z -> byScore.applyAsDouble(z) - level, -REACH, REACH);
            return new Gaussian(0, 1).tail(side, score);
        });
    }

    private static DoubleUnaryOperator quantile(Law law) {
        Start start = law.start();
        return start instanceof Start.Normal normal
                ? z -> normal.mean() + normal.deviation() * z
                : ((Start.Other) start).quantile();
    }
}
