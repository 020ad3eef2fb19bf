package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VariableStatesTest {
    private double[][][] expected;

    @BeforeEach
    void readTheNumPyFile() {
        expected = StateFile.trajectories(PythonFiles.get("states.npy"), null, 6);
    }

    @Test
    void theNamesOfACubesDimensionsTellTheirOrder() throws IOException {
        for (Path file : PythonFiles.in("states")) {
            assertArrayEquals(expected, StateFile.trajectories(file, null, 6), file.toString());
        }
    }

    @Test
    void theRecordsOfALoneVariableAreNotPadded() {
        assertArrayEquals(
                new double[][][] {{{0, 1, 2}}, {{3, 4, 5}}, {{6, 7, 8}}, {{9, 10, 11}}},
                StateFile.trajectories(PythonFiles.get("lone-records.nc"), null, 3));
    }

    @ParameterizedTest
    @ValueSource(strings = {"start.h5", "start-among-others.h5"})
    void readsOneState(String file) {
        assertArrayEquals(expected[0][0], StateFile.state(PythonFiles.get(file), 6));
    }

    @ParameterizedTest
    @CsvSource({
        "nameless-square.nc, their names do not tell which runs within a state",
        "other-size.nc, for another order",
        "field.nc, several dimensions of space",
        "histories/netcdf4.nc, does not fit this system"
    })
    void statesOfAnUnclearShapeAreRefused(String file, String cause) {
        PythonFiles.assertRefused(cause, () -> StateFile.trajectories(PythonFiles.get(file), null, 6));
    }

    @ParameterizedTest
    @CsvSource({
        "series.nc, so it is not one state",
        "states/plain.h5, holds 216 values",
        "groups.h5, name the one that is meant 'initial_state'"
    })
    void whatIsNotOneStateIsRefused(String file, String cause) {
        PythonFiles.assertRefused(cause, () -> StateFile.state(PythonFiles.get(file), 6));
    }
}
