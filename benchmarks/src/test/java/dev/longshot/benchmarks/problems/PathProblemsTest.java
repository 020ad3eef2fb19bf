package dev.longshot.benchmarks.problems;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PathProblemsTest {
    /** The generator's answers against plain runs. Each of 12 allows twice its 95% interval: a false alarm for about 1 seed in 1,000. */
    @Test
    @Tag("long")
    void theAnswersAgreeWithPlainRuns() {
        for (String kind : PathProblem.KINDS) {
            IntStream.range(0, 200)
                    .mapToObj(Seed.of(5)::child)
                    .filter(seed -> new Dice(seed.child("kind"))
                            .oneOf(PathProblem.KINDS)
                            .equals(kind))
                    .limit(2)
                    .forEach(seed -> {
                        PathProblem problem = PathProblem.generate(seed, 0.03);
                        Scorecard.Row row = PathScorecard.answer(
                                problem,
                                problem.sections() + "estimator: {type: monte-carlo, particles: 2000, replicates: 20}",
                                seed);
                        assertEquals(problem.truth(), row.value(), row.upper() - row.lower(), problem.sections());
                    });
        }
    }

    @Test
    void theGridIsFineEnough() {
        PassageLaw law = new PassageLaw(x -> x - x * x * x, 0.2, 0.05, -0.8, -1);
        assertEquals(
                1,
                law.to(0.8, 400, PassageLaw.DENSITY).probability()
                        / law.to(0.8, 400, 3 * PassageLaw.DENSITY).probability(),
                1e-3);
    }

    /** If 97% are right and 94% of the intervals cover, these limits raise a false alarm for about 1 seed in 200. */
    @Test
    @Tag("long")
    void generatedProblemsAreAnsweredRightly() {
        Scorecard card = PathScorecard.of(Seed.of(2_026), 18, 30_000);
        assertEquals(0, card.count(Scorecard.Row::wrong), card.summary());
        assertTrue(card.count(Scorecard.Row::right) >= 15, card.summary());
        assertTrue(card.count(Scorecard.Row::reliable) - card.count(Scorecard.Row::covers) <= 4, card.summary());
    }

    /** If 75% are right and 94% of the reliable intervals cover, these limits raise a false alarm for about 1 seed in 100. */
    @Test
    @Tag("long")
    void problemsWithRareCausesAreAnsweredRightly() {
        Scorecard card = CauseScorecard.of(Seed.of(2_026), 16);
        assertEquals(0, card.count(Scorecard.Row::wrong), card.summary());
        assertTrue(card.count(Scorecard.Row::right) >= 8, card.summary());
        assertTrue(card.count(Scorecard.Row::reliable) - card.count(Scorecard.Row::covers) <= 3, card.summary());
    }
}
