package dev.longshot.sampling.internal.reliability;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.Request;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

/** Statistical tolerances are five stated errors, so each has a false-alarm rate below 1e-4. */
class ReliabilityTest {
    private static final Workers WORKERS = Workers.of(2);

    private static LimitState of(int count, ToDoubleFunction<double[]> output) {
        return new LimitState(count, draws -> draws.stream().mapToDouble(output).toArray(), double[]::clone);
    }

    private static FailureModes tour(int count, double threshold, ToDoubleFunction<double[]> output) {
        return SurrogateFailureModes.of(of(count, output), Event.Side.UPPER, threshold, Seed.of(3), WORKERS);
    }

    private static TailResult run(
            LimitState function, Question question, long budget, boolean choosing, Stages stages) {
        Estimation job = Estimation.of(Optional.empty(), Optional.empty(), 5, stages, Choices.UNHEARD);
        Request request = Request.of(Effort.of(budget, Setting.named("budget")), choosing ? "auto" : "subset");
        Supplier<Outcome> result = Candidates.plan(new BlackBoxProblem(job, request, function, 64, "", question));
        job.plan().run();
        return result.get().tail();
    }

    private static Estimate estimate(int count, double threshold, boolean choosing, ToDoubleFunction<double[]> output) {
        return run(
                        of(count, output),
                        new Question(Event.Side.UPPER, List.of(threshold), List.of()),
                        60_000,
                        choosing,
                        Stages.inMemory(WORKERS))
                .summary()
                .estimates()
                .get(0);
    }

    private static void assertRight(double exact, Estimate estimate) {
        assertEquals(exact, estimate.probability(), 5 * estimate.standardError());
        assertEquals(List.of(), estimate.doubts());
    }

    @Test
    void aPlaneHasItsExactPointAndShares() {
        FailureModes plane = tour(3, 3.5, z -> Math.min(3.5, 0.6 * z[0] - 0.8 * z[2]));
        assertEquals(1, plane.points().size());
        assertArrayEquals(new double[] {2.1, 0, -2.8}, plane.points().get(0).draws(), 0.03);
        assertEquals(1, plane.firstOrder().orElseThrow() / NormalTail.probability(3.5), 1e-3);
        assertEquals(1, plane.secondOrder().orElseThrow() / NormalTail.probability(3.5), 1e-3);
        assertArrayEquals(new double[] {0.36, 0, 0.64}, plane.shares(), 0.15);
    }

    @Test
    void aParaboloidHasBreitungsFactor() {
        FailureModes bowl =
                tour(3, 3, z -> z[0] - 0.2 * Math.pow(z[1] + z[2], 2) / 2 + 0.05 * Math.pow(z[1] - z[2], 2) / 2);
        assertEquals(
                1 / Math.sqrt((1 + 3 * 0.4) * (1 - 3 * 0.1)),
                bowl.secondOrder().orElseThrow() / NormalTail.probability(3),
                5e-3);
    }

    @Test
    void everyDesignPointIsFoundAndACornerIsNamed() {
        List<DesignPoint> four = tour(2, 8, z -> Math.abs(z[0] * z[1])).points();
        assertEquals(4, four.size());
        four.forEach(point -> assertEquals(4, point.index(), 1e-3));
        FailureModes corner = tour(2, 2, z -> Math.min(z[0], z[1]));
        assertEquals(Math.sqrt(8), corner.points().get(0).index(), 0.05);
        assertTrue(corner.secondOrder().isEmpty());
    }

    @Test
    void anOriginInTheEventHasANegativeIndex() {
        assertEquals(-1.5, tour(2, -1.5, z -> z[1]).points().get(0).index(), 1e-3);
    }

    @Test
    void fourHundredInputs() {
        assertRight(
                NormalTail.probability(3.5),
                estimate(400, 3.5, false, z -> Arrays.stream(z).sum() / 20));
    }

    @Test
    void tiesAtTheThresholdCount() {
        assertRight(NormalTail.probability(3), estimate(2, 3, false, z -> Math.min(3, Math.floor(z[0]))));
    }

    @Test
    void aRouteThatIsBehindAtFirstIsFoundOrDoubted() {
        ToDoubleFunction<double[]> hidden = z -> z[1] > 4 ? 10 : z[0];
        assertRight(NormalTail.probability(4) + NormalTail.probability(5.5), estimate(2, 5.5, true, hidden));
        assertFalse(estimate(2, 5.5, false, hidden).reliable());
    }

    @Test
    void aLevelIsFoundWithinTheBudget() {
        AtomicLong calls = new AtomicLong();
        Stages stages = Stages.inMemory(WORKERS);
        TailResult found = run(
                of(2, z -> {
                    calls.incrementAndGet();
                    return Math.exp(z[0]);
                }),
                new Question(Event.Side.LOWER, List.of(), List.of(1e-5)),
                30_000,
                true,
                stages);
        Level level = Level.of(1e-5, found.summary().estimates());
        assertEquals(Math.exp(-NormalTail.depth(1e-5)), level.value(), 1.3 * (level.upper() - level.lower()));
        assertTrue(level.upper() < 1.05 * level.lower() && level.doubts().isEmpty(), level::toString);
        assertEquals(calls.get(), stages.steps());
        assertTrue(calls.get() <= 30_000);
    }
}
