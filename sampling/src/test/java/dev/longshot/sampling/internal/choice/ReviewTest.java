package dev.longshot.sampling.internal.choice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.horizon.HorizonProblem;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.problem.Request;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** An answer of 1e-6, which is known to 2%, beside one trial of another method. */
class ReviewTest {
    private static final Event EVENT = Event.above(5);

    private final Estimation job = Estimation.of(
            Optional.of(new Estimation.Subject(OrnsteinUhlenbeck.standard(), "", "")),
            Optional.of(EVENT),
            1,
            Stages.inMemory(Workers.of(1)),
            Choices.UNHEARD);

    /** @param left the trajectories that the trials have left, of 100,000 */
    private TailResult reviewed(Estimate rival, double left) {
        Trials trials =
                new Trials(new HorizonProblem(job, Request.of(Effort.of(100_000, Setting.named("budget")), "auto")));
        trials.run("rival", "trial", 1_000, () -> Optional.of(new MadeUp.Method("rival", true, false, rival)));
        Review review = new Review(trials, true);
        job.plan().then(() -> review.reserve(Optional.empty(), true, left));
        TailSummary own =
                new TailSummary(List.of(MadeUp.estimate(1e-6, 0.02)), new double[0][], List.of(), List.of(), null, 0);
        TailResult answer = new TailResult(
                "own",
                Levels.bare(EVENT),
                own,
                1,
                TailResult.Checks.of(Optional.empty()),
                List.of(),
                TailResult.Evidence.NONE);
        Supplier<TailResult> judged =
                review.plan(() -> new Review.Claim(answer, Optional.empty(), true, BiasCheck.NONE));
        job.plan().run();
        return judged.get();
    }

    private static List<String> witnesses(TailResult result) {
        return result.evidence().witnesses().stream().map(Witness::name).toList();
    }

    @Test
    void aTrialThatAgreesIsNotRunAgain() {
        TailResult result = reviewed(MadeUp.estimate(1.2e-6, 0.4), 90_000);

        assertEquals(List.of("rival"), witnesses(result));
        assertTrue(result.estimates().get(0).reliable());
    }

    @Test
    void aRoughTrialThatFindsMuchMoreTwiceOutweighsTheAnswer() {
        TailResult result = reviewed(MadeUp.estimate(2.5e-6, 0.4), 90_000);

        assertEquals(List.of("rival", "rival, again"), witnesses(result));
        assertEquals(List.of("missed-route"), result.estimates().get(0).doubtCodes());
        assertEquals(15_000, job.plan().reserved());
    }

    @Test
    void withoutRoomToRepeatItTheAnswerIsDoubted() {
        TailResult result = reviewed(MadeUp.estimate(2.5e-6, 0.4), 20_000);

        assertEquals(List.of("rival"), witnesses(result));
        assertEquals(List.of("missed-route"), result.estimates().get(0).doubtCodes());
    }
}
