package dev.longshot.sampling.internal.choice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.draws.CauseCandidate;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Witness;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VerdictTest {
    private static final Event.Side UPPER = Event.Side.UPPER;

    private static Estimate estimate(double threshold, double probability, double relativeError) {
        return new Estimate(
                threshold,
                probability,
                probability * relativeError,
                probability / Math.exp(2 * relativeError),
                probability * Math.exp(2 * relativeError),
                List.of());
    }

    private static List<String> codes(Estimate own, boolean exact, Estimate... others) {
        List<Witness> witnesses = Arrays.stream(others)
                .map(other -> new Witness("other", true, List.of(other), 1))
                .toList();
        return new Verdict(UPPER, Optional.empty(), witnesses, exact, BiasCheck.Basis.NEEDS_SECOND_METHOD, Advice.NAMED)
                .on(List.of(own), 1)
                .get(0)
                .doubtCodes();
    }

    /** 1,000 runs that end at 0, 1, …, 999. */
    private static Optional<Histories> pilot() {
        return Optional.of(new Histories(new double[] {0, 1}, new double[][] {
            new double[1_000], IntStream.range(0, 1_000).asDoubleStream().toArray()
        }));
    }

    @Test
    void agreeingReplicatesAreNoEvidence() {
        assertEquals(List.of("unconfirmed"), codes(estimate(5, 1e-6, 0.001), true));
        assertEquals(List.of(), codes(estimate(5, 1e-6, 0.001), true, estimate(5, 1.3e-6, 0.3)));
    }

    @Test
    void aTrialThatIsNotSoundNeitherConfirmsNorContradicts() {
        Estimate own = estimate(5, 1e-6, 0.02);
        Estimate rough = estimate(5, 1.1e-6, 0.77).doubted(Estimate.DoubtCode.FEW_ANCESTORS, "few");
        assertEquals(List.of("unconfirmed"), codes(own, true, rough));
        assertEquals(List.of("unconfirmed"), codes(own, true, estimate(5, 1e-11, 0.4)));
        assertEquals(List.of(), codes(own, true, estimate(5, 1e-6, 0.1), estimate(5, 2e-5, 0.8)));
        assertEquals(List.of("missed-route"), codes(own, true, estimate(5, 1e-6, 0.1), estimate(5, 1e-3, 0.8)));
    }

    @Test
    void adviceNamesOnlyWhatWouldHelp() {
        Verdict chosen = new Verdict(
                UPPER,
                Optional.empty(),
                List.of(new Witness("other", true, List.of(estimate(5, 1e-5, 0.1)), 1)),
                true,
                BiasCheck.Basis.NEEDS_SECOND_METHOD,
                new Advice(false, false));
        assertTrue(chosen.on(List.of(estimate(5, 1e-6, 0.02)), 1)
                .get(0)
                .doubts()
                .get(0)
                .endsWith("event; raise the budget"));
    }

    @Test
    void ofTwoExactMethodsTheHigherStands() {
        assertEquals(List.of("missed-route"), codes(estimate(5, 1e-7, 0.02), true, estimate(5, 1e-6, 0.3)));
        assertEquals(List.of(), codes(estimate(5, 1e-6, 0.02), true, estimate(5, 1e-7, 0.1)));
        assertEquals(List.of("unconfirmed"), codes(estimate(5, 1e-6, 0.3), true, estimate(5, 1e-7, 0.1)));
    }

    @Test
    void aVagueWitnessDoesNotOutvoteASharpOne() {
        assertEquals(
                List.of("unconfirmed"),
                codes(
                        estimate(5, 3.6e-4, 0.18),
                        true,
                        estimate(5, 1.9e-4, 0.05),
                        estimate(5, 1.4e-4, 0.5).doubted("few")));
        Estimate roughly = new Verdict(
                        UPPER,
                        Optional.empty(),
                        List.of(new Witness("other", true, List.of(estimate(5, 2.2e-4, 0.05)), 1)),
                        true,
                        BiasCheck.Basis.NEEDS_SECOND_METHOD,
                        Advice.NAMED)
                .on(List.of(estimate(5, 3.6e-4, 0.18)), 1)
                .get(0);
        assertTrue(roughly.reliable());
        assertEquals(2.2e-4, roughly.lower());
    }

    @Test
    void clonesCanBeTooHighAsWell() {
        assertTrue(codes(estimate(5, 1e-6, 0.02), false, estimate(5, 1e-7, 0.1)).contains("clone-bias"));
    }

    @Test
    void aCommonLevelThatThePilotContradictsCondemnsTheRareOne() {
        Verdict verdict = new Verdict(
                UPPER,
                pilot(),
                List.of(new Witness("other", true, List.of(estimate(2_000, 1e-6, 0.1)), 1)),
                true,
                BiasCheck.Basis.NEEDS_SECOND_METHOD,
                Advice.NAMED);
        assertEquals(
                List.of("pilot-disagrees"),
                verdict.on(List.of(estimate(2_000, 1e-6, 0.1), estimate(900, 0.03, 0.05)), 1)
                        .get(0)
                        .doubtCodes());
        assertTrue(verdict.on(List.of(estimate(2_000, 1e-6, 0.1), estimate(900, 0.11, 0.05)), 1)
                .get(0)
                .reliable());
    }

    @Test
    void anUnreachedEventIsBoundedByPlainRunsAndByTrustedEstimates() {
        Estimate never = new Estimate(3_000, 0, Double.NaN, 0, 1, List.of("not reached by any run; raise the budget"));
        assertEquals(
                3.682e-3,
                new Verdict(UPPER, pilot(), List.of(), true, BiasCheck.Basis.NEEDS_SECOND_METHOD, Advice.NAMED)
                        .on(List.of(never), 1)
                        .get(0)
                        .upper(),
                1e-6);
        Estimate nearer = estimate(2_000, 1e-6, 0.1);
        Witness witness = new Witness("other", true, List.of(nearer, never), 1);
        assertEquals(
                nearer.upper(),
                new Verdict(UPPER, pilot(), List.of(witness), true, BiasCheck.Basis.NEEDS_SECOND_METHOD, Advice.NAMED)
                        .on(List.of(nearer, never), 2)
                        .get(1)
                        .upper());
    }

    @Test
    void aLargeChangeOnTriplingIsNotScaledDown() {
        Estimate own = estimate(5, 1e-4, 0.03);
        assertTrue(new TripledClones(List.of(estimate(5, 1.2e-4, 0.1)), BiasCheck.Basis.VOUCHED)
                .allowFor(own, 0)
                .reliable());
        // Lorenz 63's time mean was 19 times too high when tripling changed it by this much.
        assertEquals(
                List.of("clone-bias"),
                new TripledClones(List.of(estimate(5, 2.3e-4, 0.05)), BiasCheck.Basis.VOUCHED)
                        .allowFor(own, 0)
                        .doubtCodes());
    }

    @Test
    void whatAMixtureCannotSeeRaisesItsInterval() {
        Estimate own = estimate(5, 1e-4, 0.01);
        assertEquals(
                own.upper() + 5e-6,
                CauseCandidate.unseen(new double[] {5e-6}).allowFor(own, 0).upper());
        assertEquals(
                List.of("missed-route"),
                CauseCandidate.unseen(new double[] {3e-5}).allowFor(own, 0).doubtCodes());
    }
}
