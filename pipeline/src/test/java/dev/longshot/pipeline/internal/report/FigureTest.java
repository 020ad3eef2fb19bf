package dev.longshot.pipeline.internal.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Terminal;
import java.awt.Color;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDResources;
import org.apache.pdfbox.text.PDFTextStripper;
import org.junit.jupiter.api.Test;

class FigureTest {
    @Test
    void aChartThatCannotBeMadeCostsOnlyItself() {
        double[] values = {1, 2};
        Figure broken = Figure.of("broken", "", "", () -> {
            throw new IllegalStateException("no range");
        });
        Figure whole = Figure.of("whole", "", "", Plot.linear("x", "y").line("a", values, values, Plot.BLUE)::chart);
        StringWriter said = new StringWriter();
        Terminal terminal = new Terminal(new PrintWriter(said), new PrintWriter(said), false);
        List<Figure> stored = List.of(Json.read(Json.compact(broken), Figure.class), whole);
        assertEquals(Set.of("whole"), Pictures.of(stored, terminal).keySet());
        assertTrue(said.toString().contains("'broken'") && said.toString().contains("no range"), said.toString());
    }

    @Test
    void everyColourHasItsOwnDashesAndItsOwnMarker() {
        double[] values = {1, 2};
        Set<String> dashes = new HashSet<>();
        Set<String> markers = new HashSet<>();
        for (Color colour : Plot.COLOURS) {
            String line =
                    svg(Plot.linear("x", "y").line("y", values, values, colour).line("y", values, values, Plot.BLUE));
            dashes.add(line.lines()
                    .filter(shape -> shape.contains("2.2"))
                    .findFirst()
                    .orElseThrow()
                    .replaceAll("#\\w+", ""));
            markers.add(svg(Plot.linear("x", "y").points("y", values, values, colour))
                    .replaceAll("#\\w+", ""));
        }
        assertEquals(Plot.COLOURS.size(), dashes.size());
        assertEquals(Plot.COLOURS.size(), markers.size());
    }

    @Test
    void anAxisOfAnySizeHasAFewLabelsThatAreTrue() {
        UniformRandomProvider random = Seed.of(1).random();
        for (int trial = 0; trial < 2_000; trial++) {
            double first = (random.nextDouble() - 0.5) * Math.pow(10, random.nextInt(-30, 30));
            double second = trial % 10 == 0 ? first : first + Math.abs(first) * Math.pow(10, random.nextDouble(-9, 9));
            Scale scale = trial % 2 == 0
                    ? Scale.linear(DoubleStream.of(first, second).summaryStatistics(), trial % 4 == 0)
                    : Scale.logarithmic(DoubleStream.of(first, second)
                            .map(Math::abs)
                            .map(Math::log10)
                            .summaryStatistics());
            double shown = scale.share(scale.logarithmic() ? Math.abs(first) : first);
            assertTrue(
                    shown >= 0
                            && shown <= 1
                            && scale.ticks().size() >= 2
                            && scale.ticks().size() <= 9,
                    scale::toString);
            for (Scale.Tick tick : scale.ticks()) {
                String label = tick.exponent().isEmpty()
                        ? tick.text()
                        : tick.text().replaceFirst("^10$", "1").replace("×10", "") + "e" + tick.exponent();
                assertEquals(
                        scale.position(tick.at()),
                        scale.share(Double.parseDouble(label.replace('−', '-'))),
                        1e-5,
                        label);
            }
        }
    }

    @Test
    void aFigureForAPaperHoldsItsFontAndItsWords() throws IOException {
        double[] values = {1, 2};
        Figure figure =
                Figure.of("a", "", "", Plot.logarithmic("σ in 水", "y").line("mine", values, values, Plot.BLUE)::chart);
        try (PDDocument paper = Loader.loadPDF(
                Pictures.of(List.of(figure), Terminal.silent()).get("a").pdf())) {
            String text = new PDFTextStripper().getText(paper);
            assertTrue(text.contains("σ in ?") && text.contains("mine"), text);
            PDResources resources = paper.getPage(0).getResources();
            assertTrue(resources
                    .getFont(resources.getFontNames().iterator().next())
                    .isEmbedded());
        }
    }

    private static String svg(Plot plot) {
        return SvgCanvas.of(new Chart(plot.chart()), "");
    }
}
