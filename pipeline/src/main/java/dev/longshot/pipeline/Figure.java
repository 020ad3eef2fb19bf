package dev.longshot.pipeline;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Supplier;
import org.knowm.xchart.ChartEncoder;
import org.knowm.xchart.internal.chartpart.IChart;

/**
 * A chart with its words.
 *
 * @param name its file's name, without the extension
 */
record Figure(String name, String title, String caption, Supplier<IChart> chart) {
    byte[] svg() {
        try {
            return ChartEncoder.getBytes(chart.get(), "svg");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
