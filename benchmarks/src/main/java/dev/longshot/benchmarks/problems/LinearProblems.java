package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.rounded;

import dev.longshot.dynamics.formula.Equations.Scheme;

/** Linear systems with a linear observable, which is therefore normal. */
final class LinearProblems {
    private LinearProblems() {}

    static Solved noisy(Dice dice) {
        LinearSystem system = coupled(dice, 0.3);
        for (int j = 0; j < system.size(); j++) {
            // The last variable drives all the others.
            system.noise[j] = j == system.size() - 1 || dice.chance(0.5) ? dice.logBetween(0.2, 2) : 0;
        }
        if (dice.chance(0.4)) {
            scatter(system, dice);
        }
        Clock clock = dice.clock(Scheme.EULER, 0, dice.between(1, 8), 0.5 / system.fastestRate());
        return system.solved("A linear system with noise.", weights(system, dice), clock, dice.side());
    }

    static Solved deterministic(Dice dice) {
        LinearSystem system = coupled(dice, -0.5);
        scatter(system, dice);
        Clock clock = dice.clock(dice.scheme(), 0, dice.between(0.5, 4), 0.5 / system.fastestRate());
        return system.solved("A linear system with normal starts.", weights(system, dice), clock, dice.side());
    }

    static Solved oscillator(Dice dice) {
        int masses = dice.count(1, 3);
        LinearSystem system = LinearSystem.ofMasses(masses);
        double frequency = dice.logBetween(0.5, 6);
        Clock clock = dice.clock(Scheme.EULER, 40, dice.between(1, 6) * 2 * Math.PI / frequency, 0.15 / frequency);
        double spring = masses == 1 ? 0 : rounded(frequency * frequency * dice.between(0.1, 0.5), 3);
        for (int j = 0; j < masses; j++) {
            double[] force = system.matrix[2 * j + 1];
            double stiffness = frequency * frequency * dice.between(0.8, 1.2) + 2 * spring;
            force[2 * j] = -rounded(stiffness, 3);
            // Euler's steps feed a mode at the rate ω² dt, which the friction must exceed.
            force[2 * j + 1] =
                    -rounded((stiffness + 2 * spring) * clock.timeStep() + frequency * dice.logBetween(0.02, 0.5), 3);
            if (j > 0) {
                force[2 * j - 2] = spring;
                system.matrix[2 * j - 1][2 * j] = spring;
            }
            system.noise[2 * j + 1] = j == masses - 1 || dice.chance(0.3) ? dice.logBetween(0.3, 3) : 0;
        }
        if (dice.chance(0.3)) {
            system.forcing[1] = dice.signed(0.5, 3);
            system.frequency = rounded(frequency * dice.between(0.5, 1.5), 3);
        }
        if (dice.chance(0.3)) {
            scatter(system, dice);
        }
        return system.solved("Damped oscillators with noise.", system.only(dice.count(0, 1)), clock, dice.side());
    }

    static Solved stiff(Dice dice) {
        LinearSystem system = LinearSystem.of(dice.count(2, 4));
        Clock clock = dice.clock(Scheme.EULER, 40, dice.between(0.5, 3), 0.03);
        system.matrix[0][0] = -dice.logBetween(0.3, 2);
        system.noise[0] = dice.chance(0.3) ? dice.logBetween(0.03, 0.3) : 0;
        for (int j = 1; j < system.size(); j++) {
            // Euler's steps are stable up to a rate of 2 / dt, and alternate in sign beyond 1 / dt.
            double rate = rounded(dice.between(0.5, 1.9) / clock.timeStep(), 3);
            system.matrix[j][j] = -rate;
            system.matrix[0][j] = dice.signed(0.5, 2);
            system.noise[j] = rounded(rate * dice.logBetween(0.3, 2), 3);
        }
        if (dice.chance(0.3)) {
            scatter(system, dice);
        }
        double[] weights = system.only(0);
        weights[1] = dice.chance(0.25) ? dice.signed(0.01, 0.1) : 0;
        return system.solved("A slow variable driven by fast ones.", weights, clock, dice.side());
    }

    /** A chain in which each variable drives the one before, which is far from normal; and perhaps rotations and a forcing. */
    private static LinearSystem coupled(Dice dice, double slowestDecay) {
        LinearSystem system = LinearSystem.of(dice.count(1, 7));
        boolean rotating = dice.chance(0.5);
        for (int i = 0; i < system.size(); i++) {
            system.matrix[i][i] = -dice.between(slowestDecay, 2);
            for (int j = i + 1; j < system.size(); j++) {
                if (j == i + 1 || dice.chance(0.2)) {
                    system.matrix[i][j] = dice.signed(0.5, rotating ? 2 : 4);
                    system.matrix[j][i] = rotating ? -system.matrix[i][j] : 0;
                }
            }
            system.startMean[i] = dice.chance(0.4) ? dice.signed(0.2, 3) : 0;
        }
        if (dice.chance(0.4)) {
            system.forcing[dice.count(0, system.size() - 1)] = dice.signed(0.5, 5);
            system.frequency = dice.logBetween(0.5, 6);
        }
        return system;
    }

    private static void scatter(LinearSystem system, Dice dice) {
        for (int j = 0; j < system.size(); j++) {
            system.startDeviation[j] = j == 0 || dice.chance(0.7) ? dice.logBetween(0.2, 2) : 0;
        }
    }

    private static double[] weights(LinearSystem system, Dice dice) {
        double[] weights = system.only(0);
        boolean mixed = dice.chance(0.5);
        for (int j = 1; mixed && j < weights.length; j++) {
            weights[j] = dice.chance(0.6) ? dice.signed(0.2, 2) : 0;
        }
        return weights;
    }
}
