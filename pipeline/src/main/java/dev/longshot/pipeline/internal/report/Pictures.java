package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.support.Terminal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.fontbox.ttf.TrueTypeFont;

/** One figure, as its two files. */
record Pictures(String svg, byte[] pdf) {
    /** Those of the figures that can be drawn, by name. One that cannot must not cost a run its numbers. */
    static Map<String, Pictures> of(List<Figure> figures, Terminal terminal) {
        Map<String, Pictures> drawn = new LinkedHashMap<>();
        TrueTypeFont typeface = null;
        for (Figure figure : figures) {
            String failure = "the figure '" + figure.name() + "' could not be drawn (";
            Drawing drawing = figure.drawing();
            if (drawing == null) {
                terminal.warn(failure + figure.fault() + ")");
                continue;
            }
            try {
                typeface = typeface == null ? PdfCanvas.typeface() : typeface;
                Chart chart = new Chart(drawing);
                drawn.put(
                        figure.name(),
                        new Pictures(SvgCanvas.of(chart, figure.title()), PdfCanvas.of(chart, typeface)));
            } catch (RuntimeException | LinkageError e) {
                terminal.warn(failure + e + ")");
            }
        }
        return drawn;
    }
}
