package dev.longshot.sampling.internal.draws;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CrankNicolsonTest {
    /** The mean of a normal tail beyond 1 is φ(1)/Φ(−1). Four standard errors raise a false alarm in about 1 of 10,000 seeds. */
    @Test
    void chainsKeepTheNormalLawAboveTheirLevel() {
        CrankNicolson moves = new CrankNicolson(2, false, Seed.of(1));
        List<double[]> survivors =
                moves.fresh(200_000).stream().filter(draws -> draws[0] >= 1).toList();

        List<double[]> last = moves.chains(
                        survivors,
                        survivors.size(),
                        draws -> draws,
                        (heads, proposals) -> proposals,
                        draws -> draws[0] >= 1)
                .get(CrankNicolson.LENGTH - 1);

        double error = 1 / Math.sqrt(last.size());
        assertEquals(
                1.525135, last.stream().mapToDouble(draws -> draws[0]).average().orElseThrow(), 4 * 0.446 * error);
        assertEquals(
                1,
                last.stream()
                        .mapToDouble(draws -> draws[1] * draws[1])
                        .average()
                        .orElseThrow(),
                4 * Math.sqrt(2) * error);
        assertTrue(IntStream.range(0, last.size())
                        .filter(i -> last.get(i) != survivors.get(i))
                        .count()
                > 0.8 * last.size());
    }
}
