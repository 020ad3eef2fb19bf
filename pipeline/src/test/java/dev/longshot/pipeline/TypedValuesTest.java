package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.ResolvedConfig;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.support.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Configurations as people type them. */
class TypedValuesTest {
    @TempDir
    Path folder;

    private Section parse(String text, String... overrides) throws IOException {
        Source source = Source.read(Files.writeString(folder.resolve("job.yaml"), text), List.of(overrides));
        return new Section(source.parse(), new ResolvedConfig(), note -> {}, source.named());
    }

    private Shell.Reply check(String config, String... options) throws IOException {
        return new Shell(folder).run("check", config, options);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "[1,880] | [1, 880] | [1880]",
                "[-12,500.5] | [-12, 500.5] | [-12500.5]",
                "[250,000] | [250, 000] | [250000]",
                "[1,234,567] | [1, 234, 567] | [1234567]",
                "[1,880, 1,900] | [1, 880, 1, 900] | [1880, 1900]",
                "[1,880,1,900] | [1, 880, 1, 900] | [1880, 1900]",
                "[900,1,100] | [900, 1, 100] | [900, 1100]",
                "[2,35] | [2, 35] | [2.35]",
                "[0,5] | [0, 5] | [0.5]",
                "[7,05] | [7, 05] | [7.05]",
                "[1.5, 2,5] | [1.5, 2, 5] | [1.5, 2.5]",
                "[1,5,2,5] | [1, 5, 2, 5] | [1.5, 2.5]",
                "[2,5e-3] | [2, 5e-3] | [2.5e-3]",
            })
    void aCommaThatMayStandWithinANumberIsQueried(String list, String apart, String joined) throws IOException {
        check(Shell.SMALL_OU.replace("[1.5, 2]", list))
                .refused("job.yaml:2: event.thresholds", apart, "write " + joined, "put a space");
        check(Shell.SMALL_OU, "--set", "event.thresholds=" + list).refused("--set event.thresholds", apart, joined);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[1,2,3]",
                "[1.5,2.5]",
                "[1500,1600]",
                "[100,200,300]",
                "[-46,5]",
                "[1, 880]",
                "[2, 35]",
                "[1,2]",
                "[5,10]",
                "[50,100]",
                "[100,200]",
                "[50,100,150]",
                "[1,10,100,1000]",
                "[10,20,50]",
                "[3,1,2]",
                "[1,2, 3]",
                "[1,2.5]",
                "[8,4,2,1]",
                "[1,1000]",
                "['1','880']"
            })
    void aPlainListIsRead(String list) throws IOException {
        assertEquals(
                Arrays.stream(list.replaceAll("[\\[\\]']", "").split(","))
                        .map(Double::valueOf)
                        .toList(),
                parse("thresholds: " + list).list("thresholds", Kind.NUMBER));
    }

    @Test
    void whatAKeyNeedsSettlesItsCommas() throws IOException {
        Section root =
                parse("bounds: [0,50]\ncommand: [1,880]\ncorrelation: [[0,0,1,0],[0,1]]\nconfig: {size: [2,35]}");
        assertEquals(List.of(0.0, 50.0), root.list("bounds", Kind.NUMBER));
        assertEquals(List.of("1", "880"), root.list("command", Kind.TEXT));
        assertTrue(root.matrix("correlation", Kind.NUMBER).isPresent());
        assertEquals("{\"size\":[2,35]}", root.json("config").toString());
    }

    @Test
    void commasAreQueriedInEveryOtherPlace() throws IOException {
        Section root = parse("bounds: [1,000]\ncorrelation: [[1, 0,1], [0,1, 1]]\nconfig: {size: [1,000]}");
        assertThrows(BadInputException.class, () -> root.list("bounds", Kind.NUMBER));
        assertThrows(BadInputException.class, () -> root.matrix("correlation", Kind.NUMBER));
        assertThrows(BadInputException.class, () -> root.json("config"));
        check("system: {parameters: {a: 2,5}}").refused("system.parameters.a", "'2,5'", "2.5");
    }

    @Test
    void mergedKeysYieldToOwnAndEarlierOnes() throws IOException {
        Section root = parse("""
                a: &a {x: 1, y: 1, deep: {p: 1}}
                b: &b {y: 2, z: 2, deep: {q: 2}}
                one: &one {x: 3, <<: *a}
                list: {<<: [*b, *one], z: 4}
                quoted: {"<<": 5}
                """, "list.deep.r=6");
        assertEquals(
                parse("{x: 3, y: 1, deep: {p: 1}}").written(),
                root.section("one").written());
        assertEquals(
                parse("{x: 3, y: 2, z: 4, deep: {q: 2, r: 6}}").written(),
                root.section("list").written());
        assertEquals(List.of("<<"), root.section("quoted").names());
        check("""
                inputs:
                  - &first {name: a, distribution: normal, mean: 0, sd: 1}
                  - {<<: *first, name: b}
                  - {<<: *first, name: c, distribution: uniform, mean: null, sd: null, min: 0, max: 1}
                """).succeeded();
        check("system: {<<: 3}").refused("system.<<", "this merges keys and values");
        check("system: &self {<<: *self}").refused("nest 20 deep");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "lognormal, mu: 300, sigma: 1 | those of its logarithm",
                "lognormal, mu: -800, sigma: 1 | those of its logarithm",
                "lognormal, mu: 10, sigma: 50 | those of its logarithm",
                "lognormal, mu: 10, sigma: 500 | those of its logarithm",
                "lognormal, mu: 0, sigma: 1e-20 | varies too little",
                "lognormal, mean: 1, sd: 1e200 | too large beside the mean",
                "lognormal, mean: 1, sd: 1e-200 | too small beside the mean",
                "normal, mean: 0, sd: 1e200 | the limit is 1e100",
                "normal, mean: 0, sd: 1e-200 | varies too little",
                "normal, mean: 1e15, sd: 1 | varies too little",
                "normal, mean: 0, sd: 1, bounds: [-1e9, 1e9] | a millionth of its range",
                "uniform, min: 0, max: 1.7e308 | the limit is 1e100",
                "uniform, min: 1, max: 1.000000000000001 | varies too little",
            })
    void aDistributionBeyondDoublePrecisionIsRefused(String law, String cause) throws IOException {
        check("inputs: [{name: x, distribution: " + law + "}]").refused("inputs.", cause);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lognormal, mean: 2e30, sd: 1e30",
                "lognormal, mu: 0, sigma: 50, min: 1, max: 10",
                "normal, mean: 6.6e-34, sd: 1e-42",
                "truncated, mean: 0, sd: 1, min: 10",
                "uniform, min: 1e7, max: 10000001"
            })
    void extremeButSoundOnesAreNot(String law) throws IOException {
        check("inputs: [{name: x, distribution: " + law + "}]").succeeded();
    }
}
