package dev.longshot.benchmarks.problems;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

class KeptPathCoverageTest {
    /** Each bound lies over three deviations below what true errors give, even if a seed's points and levels all miss together. */
    @Tag("long")
    @ParameterizedTest
    @FieldSource("dev.longshot.benchmarks.problems.KeptPathCoverage#METHODS")
    void theKeptPathsGiveTheEstimateAndTheExactMeanPath(String method) {
        KeptPathCoverage.Row row = KeptPathCoverage.of(method, 1, 16);
        assertEquals(16, row.sums());
        assertTrue(
                row.wholePaths() >= 14
                        && row.points() >= 48
                        && row.answered() >= 24
                        && row.covered() >= 0.75 * row.answered(),
                row::toString);
    }
}
