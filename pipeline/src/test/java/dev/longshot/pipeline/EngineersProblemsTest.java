package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.DesignJson;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Black boxes as engineers state them. Statistical tolerances are five stated errors, so each has a false-alarm rate below 1e-4. */
class EngineersProblemsTest {
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
    private static final String TWO = """
            inputs:
              - {name: a, distribution: normal, mean: 0, sd: 1}
              - {name: k, distribution: constant, value: 1000}
              - {name: b, distribution: normal, mean: 0, sd: 1}
            """;
    private static final String OUTPUTS = "outputs: [{name: stress, above: 2000}, {name: gap, below: -2}]\n";
    private static final String TRUE_RUNS = "estimator: {type: auto, budget: 30000}\n";
    private static final String SUM = "blackbox: {type: formula, expression: a + b}\nevent: {thresholds: [4]}\n";

    @TempDir
    Path folder;

    private Shell shell;

    @BeforeEach
    void open() {
        shell = new Shell(folder);
    }

    private DesignJson result() throws IOException {
        return Json.read(shell.read("result.json"), DesignJson.class);
    }

    private DesignJson assertGives(double exact, String config) throws IOException {
        shell.run("run", config).succeeded();
        ResultJson.Row row = result().estimates().get(0);
        assertEquals(exact, row.probability(), 5 * row.standardError());
        assertTrue(row.reliable() && row.standardError() < 0.1 * exact, row::toString);
        return result();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "gumbel, mean: 1500, sd: 350 | 1500 | 350",
                "weibull, mean: 40, sd: 4 | 40 | 4",
                "weibull, mean: 40, sd: 15, location: 30 | 40 | 15",
                "exponential, rate: 4 | 0.25 | 0.25",
                "exponential, mean: 3 | 3 | 3",
                "exponential, mean: 3, sd: 1 | 3 | 1",
                "gamma, mean: 5, sd: 2 | 5 | 2",
                "gamma, shape: 4, rate: 2 | 2 | 1",
                "beta, mean: 5, sd: 1, min: 2, max: 10 | 5 | 1",
                "student, dof: 9, mean: 2, sd: 3 | 2 | 3",
                "triangular, min: 0, mode: 3, max: 3 | 2 | 0.7071068",
                "discrete, values: [1, 3] | 2 | 1"
            })
    void aLawHasTheMomentsThatItWasGiven(String law, double mean, double deviation) throws IOException {
        Source source = Source.read(
                Files.writeString(folder.resolve("law.yaml"), "inputs: [{name: x, distribution: " + law + "}]"),
                List.of());
        InputsConfig inputs =
                DesignConfig.read(source, source.parse(), note -> {}).variables();
        double first = 0;
        double second = 0;
        for (double score = -7.995; score < 8; score += 0.01) {
            double value = inputs.random().point(new double[] {score})[0];
            first += 0.01 * NORMAL.density(score) * value;
            second += 0.01 * NORMAL.density(score) * (value - mean) * (value - mean);
        }
        assertEquals(mean, first, 1e-5 * deviation);
        assertEquals(deviation, Math.sqrt(second), 1e-5 * deviation);
    }

    @Test
    void theKindOfCorrelationDecidesTheAnswer() throws IOException {
        String config = """
                inputs:
                  - {name: a, distribution: lognormal, mu: 0, sigma: 1}
                  - {name: b, distribution: lognormal, mu: 0, sigma: 1}
                correlation: [{between: [a, b], coefficient: 0.3}]
                blackbox: {type: formula, expression: ln(a*b)}
                event: {thresholds: [7]}
                """ + TRUE_RUNS;
        DoubleUnaryOperator exact = ofScores -> NORMAL.survivalProbability(7 / Math.sqrt(2 + 2 * ofScores));
        assertTrue(assertGives(exact.applyAsDouble(0.3), config)
                .warnings()
                .toString()
                .contains("set correlation_type"));
        DesignJson pearson = assertGives(
                exact.applyAsDouble(Math.log1p(0.3 * Math.expm1(1))), config + "correlation_type: pearson\n");
        assertEquals(List.of("pearson", List.of()), List.of(pearson.correlationType(), pearson.warnings()));
        assertEquals(
                Math.exp(3.5),
                pearson.reliability().get(0).designPoints().get(0).inputs().get("a"),
                0.5);
    }

    @Test
    void outputsJoinInSeriesAndInParallel() throws IOException {
        String config = TWO + OUTPUTS + TRUE_RUNS + "blackbox: {type: formula, expression: {stress: k*a, gap: b}}\n";
        double each = NORMAL.survivalProbability(2);
        assertEquals(
                2,
                assertGives(each * (2 - each), config + "event: {join: series}")
                        .reliability()
                        .get(0)
                        .designPoints()
                        .size());
        assertGives(each * each, config + "event: {join: parallel}");
    }

    @Test
    @Tag("long")
    void aCommandGivesSeveralOutputsAndATableHoldsThem() throws IOException {
        String config = TWO + OUTPUTS + "event: {join: series}\ndesign: {iterations: 0}\n";
        shell.run("run", config + "blackbox: {type: process, command: [echo, '{k},', '{b}']}\n")
                .succeeded();
        List<String> rows = shell.read("samples.csv").lines().toList();
        assertEquals("a,k,b,stress,gap,excess", rows.get(0));
        for (String row : rows.subList(1, rows.size())) {
            double[] cells = Arrays.stream(row.split(","))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            assertEquals(Math.max(-0.5, (-2 - cells[2]) / 2), cells[5], 1e-12);
        }
        Shell other = shell.in("table");
        Path table = Files.writeString(
                folder.resolve("runs.csv"), "gap;a;b;stress\n1;0;1;3000\n-4;1;2;0\n0;2;0;0\ncrash;3;1;5\n;4;1;5\n");
        other.run("fit", config, "--data", table.toString()).succeeded();
        assertEquals(
                List.of("excess", "0.5", "1.0", "-1.0", "NaN", ""),
                other.read("samples.csv")
                        .lines()
                        .map(row -> row.substring(row.lastIndexOf(',') + 1))
                        .toList());
        other.run(
                        "suggest",
                        config,
                        "--data",
                        shell.out().resolve("samples.csv").toString())
                .succeeded();
    }

    @Test
    void aCrashCountsOnlyIfItIsToldTo() throws IOException {
        String config = TWO + TRUE_RUNS + "blackbox: {type: formula, expression: a + 0*sqrt(2.5 - b)}\n";
        assertGives(
                1 - NORMAL.cumulativeProbability(3) * NORMAL.cumulativeProbability(2.5),
                config + "event: {thresholds: [3], failed_runs: count}");
        shell.run("run", config + "event: {thresholds: [3]}").succeeded();
        assertTrue(result().estimates().get(0).doubts().toString().contains("event.failed_runs"));
    }

    @ParameterizedTest
    @Tag("long")
    @ValueSource(
            strings = {
                "design: {iterations: 15}",
                "design: {iterations: 6}\nestimator: {budget: 3000}",
                "estimator: {type: subset}"
            })
    void everyMethodFindsTheLevelForAProbability(String method) throws IOException {
        Shell.Reply reply = shell.run(
                        "run",
                        TWO + "blackbox: {type: formula, expression: a + b}\nevent: {probabilities: [1e-4]}\n" + method)
                .succeeded();
        DesignJson.LevelRow level = result().levels().get(0);
        assertEquals(
                Math.sqrt(2) * NORMAL.inverseSurvivalProbability(1e-4),
                level.level(),
                1.3 * (level.interval().get(1) - level.interval().get(0)));
        assertTrue(level.reliable() && reply.out().contains("The level with P(y >= level)"), reply.err());
    }

    @Test
    void measurementsAreDoubtedWhereTheyRunOut() throws IOException {
        Path table = Files.writeString(
                folder.resolve("loads.csv"),
                IntStream.rangeClosed(0, 500)
                        .mapToObj(i -> "2020," + i + "\n")
                        .collect(Collectors.joining("", "year,Load (kN)\n", "")));
        String config =
                "inputs: [{name: load, distribution: empirical, file: loads.csv}]\nblackbox: {type: formula, expression: load}\nevent: {thresholds: [450, 498]}\n"
                        + TRUE_RUNS;
        assertEquals(
                List.of("few-measurements"),
                assertGives(0.1, config).estimates().get(1).doubtCodes());
        Files.writeString(
                table,
                IntStream.rangeClosed(0, 600).mapToObj(i -> i + "\n").collect(Collectors.joining("", "load\n", "")));
        assertGives(0.25, config);
    }

    @ParameterizedTest
    @CsvSource({
        "'budget: 100', a design was chosen",
        "'budget: 2000', surrogate steers",
        "'budget: 50000', true runs were chosen"
    })
    void theBudgetChoosesTheMethod(String budget, String said) throws IOException {
        String plan = shell.run("check", TWO + SUM + "estimator: {" + budget + "}")
                .succeeded()
                .out();
        assertTrue(plan.contains(said), plan);
    }

    @Test
    @Tag("long")
    void aBudgetAloneKeepsADesignsFilesAndItsSettingsRepeatIt() throws IOException {
        DesignJson found =
                assertGives(NORMAL.survivalProbability(4 / Math.sqrt(2)), TWO + SUM + "estimator: {budget: 20000}");
        assertEquals(20_000, found.cost().estimatorSteps() + found.cost().setupSteps(), 500);
        for (String file : List.of("samples.csv", "density.csv", "surrogate.npz")) {
            assertTrue(Files.exists(shell.out().resolve(file)), file);
        }
        Shell again = shell.in("again");
        again.run("run", shell.read("config.yaml"), "--threads", "1").succeeded();
        assertEquals(shell.read("replicates.csv"), again.read("replicates.csv"));
    }

    @Test
    @Tag("long")
    void aCorrectedDesignThatWasBegunBeforeThereWasAChoiceStaysOne() throws IOException {
        String config = TWO + SUM + "estimator: {budget: 100}";
        shell.run("run", config, "--set", "estimator.type=splitting").succeeded();
        Files.delete(shell.out().resolve(".longshot.adaptive"));
        assertTrue(shell.run("run", config).succeeded().err().contains("estimate: unchanged"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{name: c, distribution: Gaussian} | | write normal",
                "{name: c, distribution: weibul} | | write weibull",
                "{name: c, distribution: wakeby} | | use empirical. The distributions are normal, lognormal",
                "{name: c, distribution: weibull, shape: -1, scale: 1} | | inputs.shape: expected a number from 0.05",
                "{name: c, distribution: gumbel, mean: 1, scale: 1} | | but not both",
                "{name: c, distribution: gamma, mean: -1, sd: 1} | | the law's least value",
                "{name: c, distribution: beta, mean: 0.5, sd: 0.6} | | the most that this mean and range allow",
                "{name: c, distribution: triangular, min: 0, mode: 2, max: 1} | | must lie from 0.0 to 1.0",
                "{name: c, distribution: student, dof: 2, mean: 0, sd: 1} | | there is no sd",
                "{name: c, distribution: discrete, values: [1, 2], weights: [1]} | | one weight",
                "{name: c, distribution: exponential, rate: 1, max: -1} | | c has no probability between",
                "{name: c, distribution: empirical, file: none.csv} | | none.csv is not a file",
                "{name: c, distribution: lognormal, mu: 0, sigma: 2} | correlation: [{between: [a, c], coefficient: 0.5}];correlation_type: pearson | between -0.273 and 0.273",
                "{name: c, distribution: student, dof: 2, scale: 1} | correlation: [{between: [a, c], coefficient: 0.5}];correlation_type: pearson | no finite variance",
                "{name: c, distribution: exponential, rate: 1} | correlation: [{between: [a, c], coefficient: 0.68}, {between: [b, c], coefficient: 0.68}];correlation_type: pearson | cannot reach these correlations together",
                "{name: c, distribution: constant, value: 1} | outputs: [{name: p, above: 1}, {name: q, below: 0}] | event.join: this is missing",
                "{name: c, distribution: constant, value: 1} | outputs: [{name: p, above: 1}];event: {thresholds: [1]} | its own limit",
                "{name: c, distribution: constant, value: 1} | event: {probabilities: [2]} | a probability from",
            })
    void faultsAreNamed(String input, String more, String message) throws IOException {
        shell.run("check", TWO + "  - " + input + "\n" + (more == null ? "" : more.replace(';', '\n')))
                .refused(message);
    }
}
