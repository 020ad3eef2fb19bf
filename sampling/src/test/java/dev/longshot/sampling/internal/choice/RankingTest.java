package dev.longshot.sampling.internal.choice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.sampling.internal.plan.BiasCheck;
import java.util.List;
import org.junit.jupiter.api.Test;

class RankingTest {
    private static Ranking ranking(double pilotShare, Trial... trials) {
        return new Ranking(List.of(trials), new double[] {pilotShare}, 1_000, 1, 100_000);
    }

    private static String best(Trial... trials) {
        return ranking(0, trials).best(List.of(trials)).orElseThrow().type();
    }

    @Test
    void theErrorIsThatOfTheTrialOverTheRestOfTheBudget() {
        Trial trial = MadeUp.exact("a", 1e-6, 0.2);

        assertEquals(0.2 * 0.2 / 100, ranking(0, trial).error(trial), 1e-15);
        assertEquals((1 - 1e-6) / 1e-6 / 100_000, ranking(0, trial).monteCarloError(), 1e-9);
    }

    @Test
    void ofTrialsThatAgreeTheSharperWins() {
        assertEquals("sharp", best(MadeUp.exact("rough", 1.2e-6, 0.3), MadeUp.exact("sharp", 1e-6, 0.1)));
    }

    @Test
    void aSteadyTrialThatFindsFarLessLoses() {
        assertEquals("rough", best(MadeUp.exact("steady", 1e-7, 0.01), MadeUp.exact("rough", 1e-6, 0.3)));
    }

    @Test
    void oneThatMissesTheEventLoses() {
        assertEquals("rough", best(MadeUp.exact("lost", 0, 0), MadeUp.exact("rough", 1e-6, 0.9)));
    }

    @Test
    void clonesThatFindMoreSayNothingAgainstAnExactMethod() {
        assertEquals(
                "exact",
                best(
                        MadeUp.trial("cloned", false, false, MadeUp.estimate(1e-5, 0.1)),
                        MadeUp.exact("exact", 1e-6, 0.1)));
    }

    @Test
    void aMeasuredBiasCountsInFull() {
        Trial sharp = MadeUp.trial("cloned", false, false, MadeUp.estimate(1e-6, 0.02));
        Trial checked = new Trial(
                sharp.type(),
                sharp.sampler(),
                sharp.found(),
                sharp.trajectories(),
                new TripledClones(List.of(MadeUp.estimate(1.5e-6, 0.02)), BiasCheck.Basis.VOUCHED));
        Trial rough = MadeUp.exact("exact", 1e-6, 0.3);

        assertEquals("cloned", best(sharp, rough));
        assertEquals("exact", best(checked, rough));
    }

    @Test
    void aLearnedCoordinateGivesWayOnlyToATrialThatFoundAsMuch() {
        Trial learned = MadeUp.trial("learned", true, true, MadeUp.estimate(1e-6, 0.3));

        assertEquals("learned", best(MadeUp.exact("less", 6e-7, 0.05), learned));
        assertEquals("alike", best(MadeUp.exact("alike", 9e-7, 0.05), learned));
    }

    @Test
    void aPilotWithEnoughHitsKnowsWhatMonteCarloWouldCost() {
        Trial poor = MadeUp.exact("poor", 1e-3, 0.5);

        assertEquals(0.01, ranking(0.01, poor).probability(0));
        assertFalse(ranking(0.01, poor).beatsMonteCarlo(poor));
        assertTrue(ranking(0, poor).beatsMonteCarlo(poor));
    }

    @Test
    void whereNothingReachedTheEventPlainRunsBoundIt() {
        Trial lost = MadeUp.exact("lost", 0, 0);

        assertFalse(ranking(0, lost).reached());
        assertFalse(ranking(0, lost).beatsMonteCarlo(lost));
    }

    @Test
    void aTrialThatOneRunCarriesDoesNotOutrankOneThatIsVouchedFor() {
        Trial sharp = MadeUp.exact("vouched", 1e-6, 0.01);
        Trial rough = MadeUp.exact("rough", 5e-5, 1);
        assertEquals("rough", best(sharp, rough));
        assertEquals(
                "vouched",
                best(
                        new Trial(
                                sharp.type(),
                                sharp.sampler(),
                                sharp.found(),
                                sharp.trajectories(),
                                () -> BiasCheck.Basis.VOUCHED),
                        rough));
    }
}
