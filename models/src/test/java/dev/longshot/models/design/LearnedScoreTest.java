package dev.longshot.models.design;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each comparison allows four standard errors, which raises a false alarm about once in 10,000 seeds. */
class LearnedScoreTest {
    private static final OrnsteinUhlenbeck OU = OrnsteinUhlenbeck.standard();
    private static final Splitting<double[]> SPLITTING =
            Splitting.of(OU).selections(7).particles(300).replicates(150);
    private static final double EXACT = 9.2595e-6;
    private static final Path FIXTURE = Path.of("src/test/resources/score-format-1.npz");

    private static LearnedScore train(ScoreSettings.Method method, Optional<Forecaster<double[]>> forecaster) {
        return LearnedScore.train(
                        "ou",
                        OU,
                        SPLITTING,
                        forecaster,
                        new ScoreSettings(method, 4, 3, 60, 2),
                        Seed.of(1),
                        Workers.allCores())
                .score();
    }

    private static void assertAgrees(double exact, Estimate estimate, double largestError) {
        assertTrue(estimate.standardError() < largestError * exact, estimate::toString);
        assertEquals(exact, estimate.probability(), 4 * estimate.standardError(), estimate::toString);
    }

    @ParameterizedTest
    @EnumSource(ScoreSettings.Method.class)
    void reachesAnExactTailAndCountsItsForecasts(ScoreSettings.Method method) {
        Optional<Forecaster<double[]>> forecaster =
                Optional.of(Forecaster.full(OU)).filter(model -> method == ScoreSettings.Method.LOOK_AHEAD);
        Score<double[]> score = train(method, forecaster).score(OU, forecaster);
        Tail tail = SPLITTING.weights((side, pilot) -> score).estimate(Event.above(2, 3), Seed.of(2));
        assertAgrees(2.1539e-3, tail.estimates().get(0), 0.06);
        assertAgrees(EXACT, tail.estimates().get(1), 0.4);
        assertEquals(
                150L * 300 * (32 + (forecaster.isPresent() ? 28 + 24 + 20 + 16 + 12 + 8 + 4 : 0)),
                tail.estimatorSteps());
    }

    @Test
    void aScoreThatLeadsTheWrongWayIsStillUnbiased() {
        Score<double[]> score = LearnedScore.train(
                        "ou",
                        OU,
                        SPLITTING,
                        Optional.empty(),
                        new ScoreSettings(ScoreSettings.Method.SURROGATE, -1, -2, 20, 1),
                        Seed.of(1),
                        Workers.allCores())
                .score()
                .score(OU, Optional.empty());
        assertAgrees(
                0.07674,
                SPLITTING
                        .weights((side, pilot) -> score)
                        .estimate(Event.above(1), Seed.of(3))
                        .estimates()
                        .get(0),
                0.06);
    }

    @Test
    void theFirstFormatStillOpensAndADamagedScoreStopsTheRun() {
        Function<Npz, Double> value = archive -> LearnedScore.from(archive)
                .score(OU, Optional.empty())
                .evaluate(1.75, List.of(new double[] {2}), new double[] {2}, Seed.of(1))[0];
        // Exactly, ln E exp(4x(T)) − 12 is −4.20 here.
        assertEquals(-4.2, value.apply(Npz.read(FIXTURE)), 1);
        String message = assertThrows(
                        IllegalStateException.class,
                        () -> value.apply(Npz.read(FIXTURE).put("28_trend", Double.NaN, 0, 0, 0)))
                .getMessage();
        assertTrue(message.contains("prediction at time 1.75 is NaN"), message);
    }

    @Test
    void trueRunsCorrectAWrongSurrogate() {
        Design design = Design.of(Inputs.standardNormal(2)).event(Event.above(4));
        Runs wrong = design.run((x, seed) -> 1.1 * x[0] + 0.3 * x[1], 12, Seed.of(1));
        Tail tail = design.analyse(wrong, Seed.of(1)).corrected((x, seed) -> x[0], 100, 40);
        assertAgrees(3.1671e-5, tail.estimates().get(0), 0.25);
        assertTrue(tail.estimatorSteps() <= 4_000);
    }
}
