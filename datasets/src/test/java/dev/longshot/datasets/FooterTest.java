package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FooterTest {
    private static final String MEASURED = "specimen,strength\nA,10.5\nB,12.5\nC,11.5\nD,14.5\nE,9.5\nF,13.5\n";

    @TempDir
    Path folder;

    private List<Double> values(String text) throws IOException {
        Path file = Files.writeString(folder.resolve("table.csv"), text);
        return RunTable.read(file, List.of("strength"), Optional.empty(), 100).runs().stream()
                .map(run -> run.inputs()[0])
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\nMean,12.0\nStd dev,1.87",
                "Standard deviation (MPa),1.9",
                "STDEV.P,1.71",
                "SD,1.871\nn,6",
                "Min,9.5\nMax:,14.5\nMedian,12",
                "CoV,0.156",
                "Variance,3.5\n95th percentile,14.25",
                "Count,6"
            })
    void statisticsUnderMeasurementsAreNoMeasurements(String footer) throws IOException {
        assertEquals(values(MEASURED), values(MEASURED + footer + "\n"));
    }

    @Test
    void aRunThatIsOnlyNamedLikeOneStays() throws IOException {
        assertEquals(8, values(MEASURED + "Max,17.5\nSD,11.25\n").size());
    }
}
