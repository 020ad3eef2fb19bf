package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.fontbox.ttf.TrueTypeFont;

/** One figure, as its two files. */
record Pictures(String svg, byte[] pdf) {
    private static final int THREADS = 2;

    /** The fonts that are not in use. Each serves one thread at a time. */
    private static final Queue<TrueTypeFont> TYPEFACES = new ConcurrentLinkedQueue<>();

    /** Those of the figures that can be drawn, by name. One that cannot must not cost a run its numbers. */
    static Map<String, Pictures> of(List<Figure> figures, Terminal terminal) {
        Map<String, Pictures> drawn = new LinkedHashMap<>();

        String[] faults = figures.stream().map(Figure::fault).toArray(String[]::new);
        Pictures[] pictures = new Pictures[figures.size()];
        Workers.of(Math.min(THREADS, Runtime.getRuntime().availableProcessors()))
                .forEach(figures.size(), i -> {
                    Drawing drawing = figures.get(i).drawing();
                    try {
                        if (drawing != null) {
                            Chart chart = new Chart(drawing);
                            TrueTypeFont typeface =
                                    Objects.requireNonNullElseGet(TYPEFACES.poll(), PdfCanvas::typeface);
                            pictures[i] = new Pictures(
                                    SvgCanvas.of(chart, figures.get(i).title()), PdfCanvas.of(chart, typeface));
                            TYPEFACES.add(typeface);
                        }
                    } catch (RuntimeException | LinkageError e) {
                        faults[i] = e.toString();
                    }
                });
        for (int i = 0; i < pictures.length; i++) {
            if (pictures[i] == null) {
                terminal.warn("the figure '" + figures.get(i).name() + "' could not be drawn (" + faults[i] + ")");
            } else {
                drawn.put(figures.get(i).name(), pictures[i]);
            }
        }
        return drawn;
    }
}
