package dev.longshot.dynamics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OrnsteinUhlenbeckTest {
    /** Four standard errors: a false alarm in 1 of 16,000 seeds for each case. */
    @ParameterizedTest
    @ValueSource(doubles = {1.5, 0.125})
    void theVarianceIsExactForAnyStep(double dt) {
        OrnsteinUhlenbeck system = OrnsteinUhlenbeck.of(0.7, 2, dt, 1.5);
        List<double[]> states = IntStream.range(0, 200_000)
                .mapToObj(i -> system.start(Seed.of(i)))
                .toList();
        system.advance(states, 0, system.steps(), Seed.of(1)::child);

        double exact = 4 * (1 - Math.exp(-2 * 0.7 * 1.5)) / (2 * 0.7);
        double found = states.stream().mapToDouble(x -> x[0] * x[0]).average().orElseThrow();
        assertEquals(exact, found, 4 * exact * Math.sqrt(2.0 / states.size()));
    }
}
