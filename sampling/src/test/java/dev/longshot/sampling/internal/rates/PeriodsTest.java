package dev.longshot.sampling.internal.rates;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The processes have steps of 0.1, up to time 2. */
class PeriodsTest {
    private static Periods of(String rate) {
        return new Periods(TiltedWalkTest.arrivals(rate, Optional.empty()), TiltedWalkTest.STEPS, false);
    }

    @Test
    void aRateThatHardlyChangesGetsEqualPeriods() {
        Periods periods = of("3 + t");
        assertEquals(16, periods.count());
        assertEquals(1.25, periods.end(0));
        assertEquals(15, periods.of(20));
    }

    @Test
    void aBriefPulseIsFoundAndDividedAlsoIfItActsOnlyFarFromTheStart() {
        Periods periods = of("1 + if(n > 50 and t > 0.30001 and t < 0.30002, 1e5, 0)");
        int first = periods.of(3.000101);
        int last = periods.of(3.000199);
        assertTrue(periods.resolved());
        assertEquals(3.0001, periods.start(first), 1e-8);
        assertEquals(3.0002, periods.end(periods.of(3.00019999)), 1e-7);
        assertTrue(last - first >= 15);
    }

    @Test
    void aRateThatChangesTooOftenIsNotFollowed() {
        assertTrue(of("1 + sin(30*t)").resolved());
        Periods periods = of("1 + sin(3000*t)");
        assertFalse(periods.resolved());
        assertEquals(16, periods.count());
    }
}
