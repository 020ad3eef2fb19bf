package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.density.DensityJson;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DensityTest {
    @TempDir
    Path folder;

    private DensityJson run(String config, String... options) throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", config, options).succeeded();
        return Json.read(shell.read("result.json"), DensityJson.class);
    }

    /** Four standard errors: a false alarm once in 10,000 seeds. */
    @ParameterizedTest
    @ValueSource(strings = {"instanton", "hmc"})
    void aSystemAndAnEventAreEnough(String type) throws IOException {
        DensityJson result =
                run("system: {type: ornstein-uhlenbeck}\nevent: {tail: lower, thresholds: [-4.5]}\nestimator: {type: "
                        + type + "}\n");
        ResultJson.Row row = result.estimates().get(0);
        assertEquals(6.6784e-11, row.probability(), 4 * row.standardError());
        assertTrue(row.reliable() && row.standardError() < 0.1 * row.probability(), row::toString);
        assertTrue(result.cost().estimatorSteps()
                        + result.cost().setupSteps()
                        + result.cost().comparisonSteps()
                <= 500_000L * 32);
        assertFalse(result.warnings().toString().contains("time step"));
        assertEquals(
                1,
                result.methods().get(0).density().stream()
                        .mapToDouble(bin -> bin.density() * 0.1)
                        .sum(),
                0.05);
        assertTrue(new Shell(folder).read("density.csv").startsWith("value,density,lower,upper\n-4.5,"));
    }

    @Test
    void aCoarseTimeStepIsNamedAndThreadsChangeNothing() throws IOException {
        String config =
                "system: {type: burgers, points: 32, steps: 96}\nestimator: {type: instanton, range: [-12, -10], bin: 1, replicates: 20, direct: 200, hmc: 3000}\n";
        DensityJson result = run(config, "--threads", "1");
        assertTrue(
                result.warnings().toString().contains("at -12.0, the time step limits the answer"),
                result.warnings()::toString);
        assertEquals(
                List.of("instanton", "direct", "hmc"),
                result.methods().stream().map(DensityJson.Method::name).toList());
        String density = new Shell(folder).read("density.csv");
        Shell other = new Shell(Files.createDirectory(folder.resolve("other")));
        other.run("run", config, "--threads", "5").succeeded();
        assertEquals(density, other.read("density.csv"));
        assertTrue(Files.exists(other.out().resolve("figures/instanton.svg")));
    }

    @Test
    @Tag("long")
    void burgersIsAnOrdinarySystemToo() throws IOException {
        Shell shell = new Shell(folder);
        String config =
                "system: {type: burgers, points: 16, steps: 96}\nevent: {tail: lower, thresholds: [-3]}\nestimator: {budget: 20000}\n";
        ResultJson.Row steered = run(config, "--set", "estimator.type=instanton", "--set", "estimator.budget=100000")
                .estimates()
                .get(0);
        for (String type : List.of("splitting", "monte-carlo")) {
            shell.run("run", config, "--set", "estimator.type=" + type).succeeded();
            ResultJson.Row row = shell.result().estimates().get(0);
            assertEquals(
                    steered.probability(),
                    row.probability(),
                    4 * Math.hypot(row.standardError(), steered.standardError()));
        }
    }

    @Test
    void aSystemWithoutAnAdjointIsToldItsEstimators() throws IOException {
        new Shell(folder)
                .run("run", "system: {type: lorenz96}\nevent: {thresholds: [1500]}\nestimator: {type: instanton}\n")
                .refused("the methods that can serve are auto, mixture, causes, ams");
    }
}
