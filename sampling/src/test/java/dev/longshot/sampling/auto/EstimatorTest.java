package dev.longshot.sampling.auto;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Comparisons allow four stated errors: a false alarm in about 1 of 10,000 seeds each. */
class EstimatorTest {
    private static final ArraySimulator NOISY = OrnsteinUhlenbeck.of(1, 1, 0.25, 10);
    private static final Problem BOX =
            Problem.blackBox(2, z -> new double[] {400 + 30 * z[0], 200 + 40 * z[1]}, x -> x[0] - x[1], Event.below(0));

    private static String refusal(Problem problem, String method) {
        return assertThrows(
                        IllegalArgumentException.class,
                        () -> Estimator.of(problem).method(method).estimate(Seed.of(1)))
                .getMessage();
    }

    @Test
    void aBlackBoxHasItsDesignPointInItsOwnUnits() {
        Answer answer = Estimator.of(BOX).budget(20_000).estimate(Seed.of(1));

        Estimate found = answer.estimates().get(0);
        assertEquals(3.16712e-5, found.probability(), 4 * found.standardError());
        Answer.DesignPoint point = answer.designPoints(0).get(0);
        assertEquals(4, point.index(), 1e-3);
        assertEquals(328, point.inputs().get(0), 1);
        assertEquals(328, point.inputs().get(1), 1);
    }

    @Test
    void aMeanHasTheReturnTimeOfItsWindow() {
        Answer answer = Estimator.of(Problem.mean(NOISY, Event.above(1)).from(5).withReturnTimes())
                .budget(5_000)
                .estimate(Seed.of(1));

        assertEquals(
                5 / answer.estimates().get(0).probability(),
                answer.returnTime(0).orElseThrow().value(),
                1e-6);
    }

    @Test
    void aPassageThatCanEndEarlyHasADuration() {
        Answer answer = Estimator.of(Problem.firstPassage(NOISY, Event.above(1)).before(-0.1))
                .budget(1_000)
                .estimate(Seed.of(1));

        Answer.Time time = answer.duration(0).orElseThrow();
        assertTrue(0.25 < time.lower() && time.lower() < time.value() && time.upper() < 10, time::toString);
    }

    @Test
    void aMethodThatCannotServeIsRefusedWithThoseThatCan() {
        assertEquals(
                "method: ams is for an event along the path, and this is a black box; the methods that can serve are auto, mixture, causes, subset, widened-draws and monte-carlo",
                refusal(BOX, "ams"));
        assertEquals(
                "method: a mean is known only at the horizon, so there are no levels to pass, though splitting clones by its running sum; the methods that can serve are auto, mixture, causes, splitting, subset, widened-draws, population and monte-carlo",
                refusal(Problem.mean(NOISY, Event.above(1)), "ams"));
        assertTrue(refusal(BOX, "subsets")
                .startsWith("there is no method 'subsets' on the class path; the methods are auto, tilted-rates,"));
    }

    @Test
    void anEventThatContradictsItselfIsRefused() {
        Problem passage = Problem.firstPassage(NOISY, Event.above(1));

        assertEquals(
                "the value that ends a run, 2.0, must lie short of every threshold",
                refusal(passage.before(2), "auto"));
        assertThrows(IllegalArgumentException.class, () -> passage.from(11));
        assertThrows(IllegalStateException.class, () -> passage.before(-1).withReturnTimes());
        assertThrows(IllegalStateException.class, () -> BOX.from(1));
    }

    @Test
    void aFolderNamesTheModuleThatItNeeds() {
        assertEquals(
                "a folder needs the module dev.longshot:pipeline on the class path",
                assertThrows(
                                IllegalStateException.class,
                                () -> Estimator.of(BOX).folder(Path.of("runs"), "box"))
                        .getMessage());
    }
}
