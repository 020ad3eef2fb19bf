package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.design.DesignJson;
import dev.longshot.pipeline.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The keys of campaigns, through the commands. Each tolerance is over five stated errors, so false alarms are negligible. */
class CampaignCommandsTest {
    private static final String TWO = """
            inputs:
              - {name: a, distribution: normal, mean: 0, sd: 1}
              - {name: b, distribution: normal, mean: 0, sd: 1}
            """;
    private static final String WELD = """
            inputs:
              - {name: x, distribution: normal, mean: 0, sd: 1}
              - {name: weld, distribution: discrete, values: [shop, "=field, rough", Total], weights: [0.8, 0.1, 0.1]}
            """;
    private static final String TRUE_RUNS = "estimator: {type: auto, budget: 30000}\n";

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

    private Shell.Reply withTable(String command, String config, String table) throws IOException {
        return shell.run(
                command,
                config,
                "--data",
                Files.writeString(folder.resolve("runs.csv"), table).toString());
    }

    /** Rows at the first points of a low-discrepancy sequence in the unit square. */
    private static String rows(int count, BiFunction<Double, Double, String> row) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(i -> row.apply(i * 0.7548776662 % 1, i * 0.569840291 % 1) + "\n")
                .collect(Collectors.joining());
    }

    static Stream<Arguments> exactAnswers() {
        return Stream.of(
                Arguments.of(
                        WELD
                                + "blackbox: {type: formula, expression: \"x + if(weld != 'shop', 0.5, 0) + if(Total == weld, -0.5, 0)\"}\nevent: {thresholds: 3.5}\n",
                        3.4436e-4),
                Arguments.of("""
                        inputs:
                          - {name: period, distribution: lognormal, mu: "1.2 + 0.35*root", sigma: 0.12}
                          - {name: root, distribution: constant, value: "sqrt(height)"}
                          - {name: height, distribution: weibull, shape: 1.5, scale: 2.5}
                        blackbox: {type: formula, expression: "height/period"}
                        event: {thresholds: 1.2}
                        """, 1.1862e-4),
                Arguments.of(
                        TWO
                                + "constraints: [a > 0, b < a]\nblackbox: {type: formula, expression: a}\nevent: {thresholds: 3}\n",
                        3.5973e-3),
                Arguments.of(
                        TWO.replace("name: b", "name: y")
                                + "blackbox: {type: formula, expression: a + y}\nevent: {thresholds: 5}\n",
                        2.0348e-4));
    }

    @ParameterizedTest
    @MethodSource("exactAnswers")
    void trueRunsGiveTheExactAnswer(String config, double truth) throws IOException {
        shell.run("run", config + TRUE_RUNS).succeeded();

        assertEquals(1, result().estimates().get(0).probability() / truth, 0.2);
    }

    @Test
    void categoriesGoThroughSuggestFitAndPredictByName() throws IOException {
        List<String> lines = shell.run("suggest", WELD, "--count", "24")
                .succeeded()
                .out()
                .lines()
                .toList();
        String table = lines.stream()
                .skip(1)
                .map(line -> line + "," + (Double.parseDouble(line.split(",")[0]) + (line.endsWith("shop") ? 0 : 1)))
                .collect(Collectors.joining("\n", "x,weld,y\n", "\n"));
        withTable("fit", WELD, table.replace("shop", " SHOP")).succeeded();
        Path points = Files.writeString(folder.resolve("points.csv"), "weld;x\nTotal;0,5\nshop;0,5\n");
        List<String> predicted = Shell.call("predict", shell.out().toString(), "--data", points.toString())
                .succeeded()
                .out()
                .lines()
                .toList();

        assertTrue(table.contains(",\"'=field, rough\","), table);
        assertEquals(table, shell.read("samples.csv"));
        assertEquals(1.5, Double.parseDouble(predicted.get(1).split(",")[2]), 0.01);
        assertTrue(predicted.get(2).startsWith("0.5,shop,"), predicted::toString);
        assertEquals(1 / 1.16, result().sobol().get("x").first(), 0.02);
        Schemas.assertDescribe(shell);
        Shell.call("report", shell.out().toString()).succeeded();
        assertTrue(Files.exists(shell.out().resolve("figures/effect-2.svg")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"Crashed|ok|{failed_runs: count}", "TRUE|FALSE|{thresholds: 1}"})
    void aTableMaySayOnlyWhetherRunsCrashed(String bad, String good, String event) throws IOException {
        String config = TWO.replace("normal, mean: 0, sd: 1", "uniform, min: 0, max: 1") + "event: " + event;
        withTable("fit", config, "a,b,y\n" + rows(80, (a, b) -> a + "," + b + "," + (a + b > 1.5 ? bad : good)))
                .succeeded();

        assertEquals(0.125, result().estimates().get(0).probability(), 0.04);
    }

    @Test
    void aChangedLimitRunsNothingAndPredictGivesEachOutput() throws IOException {
        Files.writeString(folder.resolve("model.sh"), "echo run >> " + folder.resolve("log") + "\necho $1 $2\n");
        String config = TWO + """
                outputs: [{name: u, above: 3}, {name: v, below: -2}]
                event: {join: u or v}
                blackbox: {type: process, command: [sh, model.sh, "{a}", "{b}"], replay: 0, parallel: 4}
                design: {iterations: 16}
                """;
        shell.run("run", config).succeeded();
        shell.run("run", config.replace("above: 3", "above: 1").replace("u or v", "u and v"))
                .succeeded();
        String predicted = Shell.call(
                        "predict",
                        shell.out().toString(),
                        "--data",
                        shell.out().resolve("samples.csv").toString())
                .succeeded()
                .out();

        assertEquals(22, Files.readAllLines(folder.resolve("log")).size());
        assertEquals(1, result().estimates().get(0).probability() / (0.158655 * 0.02275), 0.08);
        assertTrue(shell.read("samples.csv").startsWith("a,b,u,v,excess\n"));
        assertTrue(
                predicted.startsWith("a,b,prediction,deviation,lower,upper,u,u_deviation,u_lower,u_upper,v,"),
                predicted);
    }

    @Test
    void aFolderThatKeptOnlyTheExcessGoesOnWithIt() throws IOException {
        String config = TWO + """
                outputs: [{name: u, above: 3}, {name: v, above: 3}]
                event: {join: series}
                blackbox: {type: formula, expression: {u: a, v: b}}
                design: {iterations: 2}
                """;
        shell.run("run", config, "--set", "event.fit=excess").succeeded();
        String samples = shell.read("samples.csv");

        assertTrue(shell.run("run", config).succeeded().err().contains("design: unchanged, so it is reused"));
        assertEquals(samples, shell.read("samples.csv"));
        withTable("suggest", config, samples).succeeded();
    }

    @Test
    void aDesignStopsAtItsPrecision() throws IOException {
        String config = TWO
                + "blackbox: {type: formula, expression: a + b}\nevent: {thresholds: 4}\ndesign: {initial: 18, iterations: 200, precision: 0.1}\n";
        shell.run("run", config).succeeded();

        assertTrue(result().precisionReached());
        assertTrue(result().runs().completed() < 30, () -> "too many runs");
        assertEquals(
                "a,b\n",
                withTable("suggest", config, shell.read("samples.csv"))
                        .succeeded()
                        .out());
    }

    @Test
    void fidelitiesAndErrorsComeFromTheBlackBoxAndReadBack() throws IOException {
        String config = TWO + """
                fidelity: {column: mesh, target: fine, costs: {coarse: 1, fine: 10}}
                output_error: se
                blackbox: {type: formula, expression: {y: "if(mesh == 'fine', a + b, 0.8*(a + b) + 1)", se: "0.001"}}
                event: {thresholds: 4}
                design: {initial: 15, iterations: 0}
                """;
        shell.run("run", config).succeeded();
        DesignJson made = result();
        withTable("fit", config, shell.read("samples.csv")).succeeded();

        assertEquals(1, made.estimates().get(0).probability() / 2.3389e-3, 0.06);
        assertEquals(made.estimates(), result().estimates());
        assertTrue(withTable("suggest", config, shell.read("samples.csv"))
                .succeeded()
                .out()
                .matches("a,b,mesh\n.*,(fine|coarse)\n"));
    }

    @Test
    void faultsOfTheNewColumnsAreNamed() throws IOException {
        String fidelity = TWO + "fidelity: {column: mesh, target: 1}\n";
        withTable("fit", WELD, "x,weld,y\n0,shop,1\n1,feild,2\n")
                .refused("line 3, column 'weld': 'feild' is not one of those in the configuration");
        withTable("fit", WELD, "x,weld,y\nNaN,shop,1\n").refused("line 2, column 'x': 'NaN' is not a finite number");
        withTable("fit", WELD, "x,weld,y\n0,1,1\n").refused("'1' is not one of those");
        withTable("fit", fidelity, "a,b,mesh,y\n0,0,2,1\n").refused("has the fidelities 2", "at the target, 1");
        withTable(
                        "fit",
                        fidelity.replace("target: 1", "target: 1, costs: {0.5: 1, 1: 9}"),
                        "a,b,mesh,y\n0,0,0.50,1\n0,0,2,1\n")
                .refused("line 3, column 'mesh': '2' is not one of the fidelities");
        withTable("check", TWO + "output_error: se\n", "a,b,y,se\n0,0,1,-0.1\n")
                .refused("line 2, column 'se'", "cannot be negative");
        withTable("check", TWO + "output_error: se\n", "a,b,y,se\n0,0,1,\n").refused("the standard error is missing");
        withTable("fit", TWO, "a,b,y\n0,0,1\n1,0,1\n0,1,1\n1,1,crashed\n").refused("event.failed_runs: count");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "constraints: [a > 1, a < 0] | 'a < 0': no draw of the inputs meets it together with the constraints before it",
                "constraints: a + b | this is no condition",
                "  - {name: c, distribution: normal, mean: d, sd: 1}~  - {name: d, distribution: normal, mean: c, sd: 1} | in a circle: c uses d uses c",
                "  - {name: c, distribution: normal, mean: 0, sd: 1 + a} | inputs.sd: expected a positive number, but it is",
                "  - {name: c, distribution: normal, mean: a, sd: 1}~correlation: {between: [b, c], coefficient: 0.3} | cannot have a correlation too",
                "  - {name: c, distribution: discrete, values: [u, v]}~blackbox: {type: formula, expression: a + c} | 'c' is a category",
                "  - {name: c, distribution: discrete, values: [u, v]}~constraints: c == 'w' | c has no category 'w'",
                "  - {name: c, distribution: uniform, file: job.yaml} | cannot be fitted",
                "outputs: [{name: u, above: 1}, {name: v, above: 1}]~event: {join: u and not v} | found 'not'",
                "fidelity: {column: m, target: x, costs: {y: 1, z: 2}} | give the cost of a run at the target",
                "design: {precision: 0.1} | give event.thresholds",
            })
    void faultsOfTheNewKeysAreNamed(String lines, String message) throws IOException {
        shell.run("check", TWO + (lines.startsWith("-") ? "  " : "") + lines.replace('~', '\n') + "\n")
                .refused(message);
    }
}
