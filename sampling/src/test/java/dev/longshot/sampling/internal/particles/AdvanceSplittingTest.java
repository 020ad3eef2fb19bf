package dev.longshot.sampling.internal.particles;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Answer;
import dev.longshot.sampling.auto.Estimator;
import dev.longshot.sampling.auto.Problem;
import dev.longshot.sampling.internal.along.Passages;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Peaks of the energy of Lorenz 96, which nothing foretells. */
class AdvanceSplittingTest {
    private static final ArraySimulator SYSTEM = Lorenz96.of(40, 8, 0.025, 14);
    private static final Problem PEAK =
            Problem.firstPassage(SYSTEM, Event.above(13)).from(4);
    private static final int BUDGET = 600;

    private static Answer answer(Problem problem, int seed) {
        return Estimator.of(problem).budget(BUDGET).workers(Workers.of(1)).estimate(Seed.of(seed));
    }

    private static boolean splitInAdvance(Answer answer) {
        return answer.choices().stream().anyMatch(choice -> choice.contains("ahead of their highest peaks"));
    }

    /** The mean is allowed four standard errors, which is a false alarm in about 1 of 1,000 sets of seeds. */
    @Test
    @Tag("long")
    void itAgreesWithMonteCarlo() {
        Estimate plain = Estimator.of(PEAK)
                .method("monte-carlo")
                .budget(30_000)
                .estimate(Seed.of(99))
                .estimates()
                .get(0);
        List<Answer> answers = Workers.of(2).map(24, seed -> answer(PEAK, seed));
        double[] ratios =
                Vectors.of(answers, answer -> answer.estimates().get(0).probability() / plain.probability());
        double error = Math.hypot(Math.sqrt(Moments.variance(ratios) / ratios.length), Verdict.error(plain));

        assertEquals(1, Moments.mean(ratios), 4 * error);
        assertTrue(error < 0.2, () -> "an error of " + error + " tests little");
        assertTrue(answers.stream().filter(AdvanceSplittingTest::splitInAdvance).count() >= 16);
        for (Answer answer : answers) {
            assertTrue(answer.estimatorSteps() + answer.setupSteps() <= (long) BUDGET * SYSTEM.steps());
        }
    }

    @Test
    void itGoesOnFromACheckpointWithTheSameBitsOnOtherThreads() {
        List<Checkpoints.Saved> offered = new ArrayList<>();
        ParticleSystem.Found whole = run(1, Optional.empty(), offered);

        assertEquals(AdvanceSplitting.LEVELS, whole.selections());
        assertTrue(whole.groups().stream().anyMatch(group -> !group.paths().isEmpty()));
        for (int round : new int[] {0, 8, offered.size() - 4}) {
            List<Checkpoints.Saved> later = new ArrayList<>();

            assertArrayEquals(values(whole), values(run(3, Optional.of(offered.get(round)), later)));
            assertEquals(offered.size() - round - 1, later.size());
        }
    }

    @Test
    void aPeakThatCountsFromTheStartGetsPlainRuns() {
        assertFalse(splitInAdvance(answer(Problem.firstPassage(SYSTEM, Event.above(30)), 1)));
    }

    /** Goes on from a checkpoint, and copies every one that is offered. */
    private static ParticleSystem.Found run(
            int threads, Optional<Checkpoints.Saved> from, List<Checkpoints.Saved> offered) {
        Checkpoints checkpoints = new Checkpoints() {
            @Override
            public Optional<Saved> latest() {
                return from;
            }

            @Override
            public void offer(Supplier<Saved> state) {
                Saved saved = state.get();
                offered.add(
                        new Saved(saved.work(), new Packet(copy(saved.values().arrays())), copy(saved.states())));
            }
        };
        Workers workers = Workers.of(threads).keeping(new Ledger() {
            @Override
            public Checkpoints checkpoints(Seed key) {
                return checkpoints;
            }
        });
        Event event = Event.above(12.8);
        PathRules rules = new PathRules(
                SYSTEM,
                new PathEvent(PathEvent.Kind.ANY_TIME, event, 4, Optional.empty(), Optional.empty(), false, false, 0),
                Levels.of(event),
                4,
                Setting.named("event"));
        boolean[] driving = new boolean[SYSTEM.dimension()];
        Arrays.fill(driving, true);
        Tuning tuning = new Tuning(
                () -> particles -> new Importance.Logs(new double[particles.size()]),
                new Timetable(0, 1, -1, 0, Grid.of(SYSTEM, 1), 0),
                new Perturbation(0.03, false, driving),
                false,
                height -> true,
                SYSTEM.steps(),
                0,
                AdvanceSplitting.LEVELS,
                66,
                Optional.empty());
        return new AdvanceSplitting(
                        new Batches(rules, Optional.empty(), workers), tuning, BUDGET * rules.end, Seed.of(1))
                .run();
    }

    private static Object[] values(ParticleSystem.Found found) {
        return new Packet()
                .add((double) found.founders(), (double) found.clones(), found.lost())
                .addAll(found.groups(), Passages.PACKING.write())
                .arrays()
                .toArray();
    }

    private static List<double[]> copy(List<double[]> arrays) {
        return arrays.stream().map(double[]::clone).toList();
    }
}
