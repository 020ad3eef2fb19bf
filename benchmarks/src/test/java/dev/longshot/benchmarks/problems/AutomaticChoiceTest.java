package dev.longshot.benchmarks.problems;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.auto.Estimator;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The automatic choice on problems that it was not built on. */
@Tag("long")
class AutomaticChoiceTest {
    /** If 97% are right and 94% of the intervals cover, these limits raise a false alarm for about 1 seed in 500. */
    @Test
    void generatedProblemsAreAnsweredRightly() {
        Scorecard card = Scorecard.of(Seed.of(2_026), 48);
        assertEquals(0, card.count(Scorecard.Row::wrong), card.summary());
        assertTrue(card.count(Scorecard.Row::right) >= 42, card.summary());
        assertTrue(card.count(Scorecard.Row::reliable) - card.count(Scorecard.Row::covers) <= 8, card.summary());
    }

    /** Each of the 32 comparisons allows 4.5 combined errors: a false alarm for about 1 seed in 4,000 in all. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
    void theAnswerDoesNotDependOnHowTheProblemIsPut(int index) {
        Seed seed = Seed.of(77).child(index);
        Problem problem = Problems.generate(seed);
        Estimate plain = estimate(problem, seed.child("plain"));
        List<Problem> variants = List.of(
                problem.withUnit(0, index % 2 == 0 ? 1e7 : 1e-7),
                problem.mapped(MonotoneMap.values()[index % MonotoneMap.values().length]),
                problem.withBystander(Bystander.values()[index % Bystander.values().length], seed),
                problem.mirrored());
        for (int i = 0; i < variants.size(); i++) {
            Estimate other = estimate(variants.get(i), seed.child(i));
            assertTrue(
                    other.standardError() < 0.2 * problem.truth(),
                    variants.get(i).description() + other);
            assertEquals(
                    plain.probability(),
                    other.probability(),
                    4.5 * Math.hypot(plain.standardError(), other.standardError()),
                    variants.get(i).description());
        }
    }

    private static Estimate estimate(Problem problem, Seed seed) {
        return Estimator.auto(problem.simulator())
                .budget(50_000)
                .estimate(problem.event(), seed)
                .estimates()
                .get(0);
    }
}
