package dev.longshot.sampling.internal.draws;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class CauseCandidateTest {
    @Test
    void widerDrawsAreACauseOfASumOfSquaresAndNotOfAFirstPassage() {
        // The squares of 60 draws pass 144 with a probability of 7.3e-9.
        assertTrue(CauseCandidate.surrounds(Math.sqrt(144.0 / 60), 60, 7.3e-9));
        assertTrue(CauseCandidate.surrounds(1.6, 387, 0));
        assertFalse(CauseCandidate.surrounds(1.6, 387, 2.4e-6));
    }
}
