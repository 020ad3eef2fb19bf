package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.stream.IntStream;

/** How often the intervals of a first passage and of a mean cover their exact answers. Both are of the Ornstein-Uhlenbeck process. */
public final class PathCoverage {
    private static final double STEP = 0.0625;
    private static final double DECAY = Math.exp(-STEP);
    private static final double KICK = Math.sqrt((1 - DECAY * DECAY) / 2);

    private PathCoverage() {}

    /** The level 3.5 within 80 steps. */
    static PathProblem passage() {
        return new PathProblem(
                "passage",
                "system: {type: ornstein-uhlenbeck, horizon: 5}\nevent: {of: any-time, thresholds: [3.5]}\n",
                3.5,
                new PassageLaw(x -> (DECAY - 1) / STEP * x, KICK / Math.sqrt(STEP), STEP, 0, -6)
                        .to(3.5, 80, PassageLaw.DENSITY)
                        .probability());
    }

    /** The mean of 160 steps. */
    static PathProblem mean() {
        double variance = IntStream.rangeClosed(1, 160)
                .mapToDouble(left -> Math.pow(KICK * (1 - Math.pow(DECAY, left)) / (1 - DECAY) / 160, 2))
                .sum();
        return new PathProblem(
                "mean",
                "system: {type: ornstein-uhlenbeck, horizon: 10}\nevent: {of: mean, thresholds: [1.4]}\n",
                1.4,
                new Gaussian(0, Math.sqrt(variance)).tail(Event.Side.UPPER, 1.4));
    }

    static Scorecard of(PathProblem problem, long firstSeed, int seeds, long budget) {
        return new Scorecard(Workers.allCores()
                .map(seeds, index -> PathScorecard.answer(problem, problem.yaml(budget), Seed.of(firstSeed + index))));
    }

    /** Takes the first seed, the number of seeds and a budget. */
    public static void main(String[] args) {
        for (PathProblem problem : List.of(passage(), mean())) {
            Scorecard card = of(problem, Long.parseLong(args[0]), Integer.parseInt(args[1]), Long.parseLong(args[2]));
            System.out.println(problem.kind() + ", " + problem.truth() + ": " + card.count(row -> row.within(1))
                    + " intervals cover; " + card.summary());
        }
    }
}
