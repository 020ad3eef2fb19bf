package dev.longshot.sampling.internal.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NumbersTest {
    /** Java 17 prints the first three with more digits. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "2.0E23",
                "1.0E23",
                "2.82879384806159E17",
                "0.001",
                "-9.999999999999998E-4",
                "1234567.8901234567",
                "0.0",
                "1.0E7",
                "NaN"
            })
    void aNumberHasOneText(String text) {
        double value = Double.parseDouble(text);
        assertEquals(value, Double.parseDouble(Numbers.exact(value)));
        assertEquals(text, Numbers.exact(value));
    }

    @Test
    void everyNumberReadsBack() {
        Seed.of(1)
                .random()
                .longs(20_000)
                .mapToDouble(Double::longBitsToDouble)
                .forEach(value -> assertEquals(value, Double.parseDouble(Numbers.exact(value))));
    }
}
