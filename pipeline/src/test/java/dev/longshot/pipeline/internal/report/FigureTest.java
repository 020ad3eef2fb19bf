package dev.longshot.pipeline.internal.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Set;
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
        assertEquals(Set.of("whole"), Page.draw(stored, terminal).keySet());
        assertTrue(said.toString().contains("'broken'") && said.toString().contains("no range"), said.toString());
    }
}
