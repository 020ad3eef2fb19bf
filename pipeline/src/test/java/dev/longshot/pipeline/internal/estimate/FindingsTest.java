package dev.longshot.pipeline.internal.estimate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FindingsTest {
    private static final String FEW = "reached by only 3 of 100 trajectories; raise the budget";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0.5|about 50% (",
                "0.02|about 1 in 50 (",
                "1.32e-5|about 1 in 76,000 (",
                "1.001e-6|about 1 in 1 million (",
                "2.7e-8|about 1 in 37 million (",
                "4e-12|about 1 in 250 billion (",
                "1e-30|is 1.00e-30 (95%"
            })
    void aProbabilityIsSaidAsPeopleSayIt(double probability, String words) {
        String answer = of(Event.Side.UPPER, false, estimate(1, probability)).answer();
        assertTrue(answer.contains(words), answer);
    }

    @Test
    void theAnswerIsTheRarestThresholdThatIsReliable() {
        Finding finding = of(
                Event.Side.LOWER,
                false,
                estimate(-3, 1e-4, FEW),
                estimate(-2, 1e-2),
                estimate(-4, 1e-6, FEW),
                estimate(-1, 0.2));
        assertEquals(
                "The chance that x is -2 or less is about 1 in 100 (1.00e-02, 95% interval 8.00e-03 to 1.25e-02).",
                finding.answer());
        assertEquals(
                "Partly reliable. This answer passed the checks, but do not act on the results for thresholds -3.0, -4.0. Next, raise the budget.",
                finding.guidance());
        assertEquals(List.of(new Finding.Concern("threshold -3.0 (and -4.0)", FEW, "few-hits")), finding.concerns());
    }

    @Test
    void aDoubtedOrUnfinishedAnswerIsNeverCalledReliable() {
        Finding doubted = of(Event.Side.UPPER, false, estimate(3, 1e-4, FEW));
        assertTrue(doubted.answer().contains("is perhaps 1 in 10,000"), doubted.answer());
        assertEquals("Not reliable. Do not act on this number. Next, raise the budget.", doubted.guidance());
        assertEquals(
                Finding.Verdict.UNFINISHED,
                of(Event.Side.UPPER, true, estimate(3, 1e-4)).verdict());
    }

    @Test
    void aTerminalGetsAFewLinesHoweverManyDoubtsThereAre() {
        Estimate[] many = IntStream.range(0, 200)
                .mapToObj(i -> estimate(
                        i,
                        1e-3,
                        FEW,
                        "runs blew up; mend it",
                        "to forget one; wait",
                        "did not converge; look",
                        "misses a route; search",
                        "the paired test failed"))
                .toArray(Estimate[]::new);
        StringWriter said = new StringWriter();
        new RunFolder(Path.of("run"), new Terminal(new PrintWriter(Writer.nullWriter()), new PrintWriter(said), true))
                .announce(
                        Page.REPORT,
                        new Report(
                                "",
                                "",
                                of(Event.Side.UPPER, false, many),
                                List.of(),
                                new TextTable("", List.of("a"), List.of()),
                                List.of(),
                                List.of(),
                                ""));
        List<String> lines = said.toString().lines().toList();
        assertEquals(5, lines.size());
        assertEquals(
                "warning: threshold 0.0 (and 1.0, 2.0, 3.0, 4.0 and 195 more): " + FEW + " [few-hits]", lines.get(0));
        assertEquals("warning: the report has 2 more warnings", lines.get(4));
    }

    @Test
    void aRoughAnswerSaysByWhatFactor() {
        Estimate rough = new Estimate(1, 1e-4, 4e-5, 5e-5, 2.3e-4, List.of());

        assertEquals(
                "The chance that x is 1 or more is about 1 in 10,000, within a factor of 2.5 (1.00e-04, 95% interval 5.00e-05 to 2.30e-04).",
                of(Event.Side.UPPER, false, rough).answer());
    }

    private static Estimate estimate(double threshold, double probability, String... doubts) {
        return new Estimate(
                threshold, probability, probability / 8, 0.8 * probability, 1.25 * probability, List.of(doubts));
    }

    private static Finding of(Event.Side side, boolean stopped, Estimate... estimates) {
        return Findings.of(
                Findings.items(List.of(estimates), side, threshold -> "x is " + Findings.beyond(threshold, side)),
                List.of(new StageStore.Entry("estimate", "", 1, 1, false, stopped, null)),
                List.of(),
                "",
                "");
    }
}
