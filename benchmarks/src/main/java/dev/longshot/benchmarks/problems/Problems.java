package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.Seed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Generates problems from seeds. */
public final class Problems {
    /** The kinds of problem, which are equally frequent. */
    public static final List<String> KINDS =
            List.of("linear", "oscillator", "stiff", "deterministic", "uncertain", "routes", "quadratic", "nonlinear");

    private Problems() {}

    /** The problem of a seed: 10 to 500 steps, up to 9 variables, and a probability log-uniform from 1e-9 to 1e-3. */
    public static Problem generate(Seed seed) {
        return disguised(solved(seed).problem(kind(seed), probability(seed)), seed);
    }

    /** The same system, with its threshold where the probability is within 2% of this one, which plain runs may reach. */
    static Problem generate(Seed seed, double probability) {
        return disguised(solved(seed).problem(kind(seed), probability), seed);
    }

    /** Writes configurations, numbered from 0, of the seed's children. Arguments: the seed, how many, and a folder. */
    public static void main(String[] args) throws IOException {
        if (args.length != 3) {
            throw new IllegalArgumentException("give a seed, a number of problems and a folder");
        }
        Seed seed = Seed.of(Long.parseLong(args[0]));
        int count = Integer.parseInt(args[1]);
        Path folder = Files.createDirectories(Path.of(args[2]));
        for (int i = 0; i < count; i++) {
            Problem problem = generate(seed.child(i));
            Files.writeString(
                    folder.resolve(String.format(Locale.ROOT, "%04d-%s.yaml", i, problem.kind())), problem.yaml());
        }
    }

    private static String kind(Seed seed) {
        return new Dice(seed.child("kind")).oneOf(KINDS);
    }

    private static double probability(Seed seed) {
        double margin = 1 + 1.5 * Solved.SLACK;
        return new Dice(seed.child("probability")).logBetween(1e-9 * margin, 1e-3 / margin);
    }

    private static Solved solved(Seed seed) {
        Dice dice = new Dice(seed.child("system"));
        return switch (kind(seed)) {
            case "linear" -> LinearProblems.noisy(dice);
            case "oscillator" -> LinearProblems.oscillator(dice);
            case "stiff" -> LinearProblems.stiff(dice);
            case "deterministic" -> LinearProblems.deterministic(dice);
            case "uncertain" -> UncertainProblems.any(dice);
            case "routes" -> RouteProblems.any(dice, probability(seed));
            case "quadratic" -> QuadraticProblems.any(dice);
            default -> NonlinearProblem.any(dice, probability(seed)).solved();
        };
    }

    private static Problem disguised(Problem plain, Seed seed) {
        Dice dice = new Dice(seed.child("disguise"));
        Problem problem = dice.chance(0.4) ? plain.mapped(dice.oneOf(List.of(MonotoneMap.values()))) : plain;
        if (dice.chance(0.1)) {
            problem = problem.mirrored();
        }
        for (int left = dice.chance(0.3) ? dice.count(1, 2) : 0; left > 0; left--) {
            problem = problem.withBystander(
                    dice.oneOf(List.of(Bystander.values())),
                    seed.child("bystander").child(left));
        }
        boolean units = dice.chance(0.3);
        int size = problem.definition().variables().size();
        for (int j = 0; units && j < size; j++) {
            if (dice.chance(Math.max(0.3, 1.5 / size))) {
                int exponent = (dice.chance(0.5) ? 1 : -1) * dice.count(1, 8);
                problem = problem.withUnit(j, Double.parseDouble("1e" + exponent));
            }
        }
        return problem;
    }
}
