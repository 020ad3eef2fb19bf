package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.auto.Answer;
import dev.longshot.sampling.auto.Estimator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What {@code check} says of a run, against what that run does. */
class PlanTest {
    private static final String L96 =
            "system: {type: lorenz96, dimension: 8, forcing: 8, dt: 0.01, horizon: 6}\nevent: {thresholds: [14]}\n";

    @TempDir
    Path folder;

    static Stream<String> configurations() {
        return Stream.of(
                Shell.SMALL_OU + "estimator: {type: monte-carlo, budget: 5000}",
                Shell.SMALL_OU + "estimator: {type: splitting, budget: 5000, compare: true}",
                Shell.SMALL_OU
                        + "estimator: {replicates: 10, particles: 200, selections: 8, interacting: false, weights: {c: 2}}",
                Shell.SMALL_OU
                        + "estimator: {replicates: 10, particles: 200, selections: 8, weights: {type: ladder, c: [1, 2, 9]}}",
                Shell.SMALL_OU + "estimator: {type: instanton, replicates: 2, hmc: 5000}",
                Shell.SMALL_OU + "estimator: {type: hmc, replicates: 2, range: [0, 1], bin: 0.5}",
                L96 + "estimator: {replicates: 5, particles: 20, pilot: 300, weights: {type: look-ahead, points: 20}}",
                L96
                        + "estimator: {replicates: 5, particles: 20, pilot: 300, weights: {type: look-ahead, points: 20, lead: 1}}",
                Shell.SMALL_GANISP,
                PredictiveTest.FULL);
    }

    private static Optional<Double> number(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .findFirst()
                .map(match -> Double.valueOf(match.group(1).replace(",", "")));
    }

    private static double spent(Shell shell) throws IOException {
        ResultJson.Cost cost = shell.result().cost();
        return (double) (cost.setupSteps() + cost.estimatorSteps() + cost.comparisonSteps())
                / cost.stepsPerTrajectory();
    }

    @ParameterizedTest
    @MethodSource("configurations")
    void everyStageIsListedAndItsCostIsKnownOrBounded(String config) throws IOException {
        Shell shell = new Shell(folder);
        String plan = shell.run("check", config).succeeded().out();
        shell.run("run", config).succeeded();
        shell.result()
                .stages()
                .forEach(stage ->
                        assertTrue(plan.contains("\n" + stage.name() + " "), stage.name() + " is not in\n" + plan));
        Optional<Double> bound = number("at most ([\\d,]+) trajectories", plan);
        if (bound.isPresent()) {
            assertTrue(plan.contains("Only the run can tell") && spent(shell) <= bound.get(), plan);
        } else {
            assertEquals(number("total +([\\d,]+)", plan).orElseThrow(), spent(shell), 0.01 * spent(shell));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{type: kuramoto-sivashinsky, points: 32, length: 8pi} | 2 | weights: {type: look-ahead, points: 100} | 3000",
                "{type: burgers, points: 16, steps: 48, horizon: 2} | 2 | type: instanton | 3000",
                "{type: ornstein-uhlenbeck} | 3 | type: hmc | 3000",
                "{type: ornstein-uhlenbeck} | 3 | type: splitting, pilot: 900 | 1000",
            })
    @Tag("long")
    void aBudgetThatIsTooSmallIsRefusedAtOnceWithTheLeastThatWouldDo(
            String system, double threshold, String estimator, int budget) throws IOException {
        Shell shell = new Shell(folder);
        String config = "system: " + system + "\nevent: {thresholds: " + threshold + "}\nestimator: {" + estimator
                + ", budget: %d}";
        Shell.Reply checked = shell.run("check", config.formatted(budget));
        checked.refused("job.yaml:3: estimator.budget", "is too small");
        assertEquals(checked.err(), shell.run("run", config.formatted(budget)).err());
        assertFalse(Files.exists(shell.out()));
        long least = Math.round(
                number("the least that would do is ([\\d,]+)", checked.err()).orElseThrow());
        shell.run("check", config.formatted(least - 1)).refused("is too small");
        shell.run("run", config.formatted(least)).succeeded();
        assertTrue(spent(shell) <= least, spent(shell) + " of " + least);
    }

    @Test
    void theLibraryGivesTheCommandLinesEstimateAndVerdict() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", "seed: 7\n" + L96 + "estimator: {budget: 8000}").succeeded();
        Answer answer = Estimator.auto(Lorenz96.of(8, 8, 0.01, 6)).budget(8_000).estimate(Event.above(14), Seed.of(7));
        ResultJson.Row row = shell.result().estimates().get(0);
        Estimate own = answer.estimates().get(0);
        assertEquals(
                List.of(row.probability(), row.interval(), row.doubts()),
                List.of(own.probability(), List.of(own.lower(), own.upper()), own.doubts()));
        assertEquals(shell.result().cost().setupSteps(), answer.setupSteps());
    }
}
