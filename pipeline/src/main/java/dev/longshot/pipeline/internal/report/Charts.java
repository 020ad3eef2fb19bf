package dev.longshot.pipeline.internal.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import org.knowm.xchart.ChartEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.XYSeries.XYSeriesRenderStyle;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws with XChart, in the report's style. */
final class Charts {
    private Charts() {}

    static byte[] svg(Drawing drawing) {
        XYChart chart = new XYChart(drawing.width(), drawing.height());
        chart.setXAxisTitle(drawing.x());
        chart.setYAxisTitle(drawing.y());
        style(chart.getStyler(), drawing);
        drawing.series().forEach(series -> style(chart.addSeries(series.name(), series.x(), series.y()), series));
        unevenly(chart, drawing);
        try {
            return ChartEncoder.getBytes(chart, "svg");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Where all x are evenly spaced, XChart labels those very values, and lets the labels collide. One unseen point prevents it. */
    private static void unevenly(XYChart chart, Drawing drawing) {
        drawing.series().stream()
                .filter(series -> series.x().length > 1)
                .findFirst()
                .ifPresent(series -> {
                    XYSeries unseen = chart.addSeries(
                            " ",
                            new double[] {series.x()[0] + (series.x()[1] - series.x()[0]) / Math.PI},
                            new double[] {series.y()[0]});
                    unseen.setMarker(SeriesMarkers.NONE);
                    unseen.setShowInLegend(false);
                });
    }

    private static void style(XYStyler style, Drawing drawing) {
        Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 14);
        boolean map = drawing.squares() > 0;
        style.setChartBackgroundColor(Color.WHITE);
        style.setLegendPosition(map ? Styler.LegendPosition.OutsideE : Styler.LegendPosition.OutsideS);
        style.setLegendLayout(map ? Styler.LegendLayout.Vertical : Styler.LegendLayout.Horizontal);
        style.setLegendBorderColor(Color.WHITE);
        style.setLegendFont(font.deriveFont(13f));
        style.setAxisTitleFont(font);
        style.setAxisTickLabelsFont(font);
        style.setPlotGridLinesColor(new Color(0xe6e6e6));
        style.setLocale(Locale.ROOT);
        style.setMarkerSize(map ? drawing.squares() : 6);
        style.setXAxisTickMarkSpacingHint(130);
        style.setYAxisLogarithmic(drawing.logarithmic());
        if (drawing.logarithmic()) {
            spanTwoLabels(style, drawing);
        }
        if (drawing.fromZero()) {
            style.setYAxisMin(0.0);
        }
    }

    /** Only powers of ten are labelled, and a scale cannot be read from fewer than two. */
    private static void spanTwoLabels(XYStyler style, Drawing drawing) {
        DoubleSummaryStatistics powers = drawing.series().stream()
                .flatMapToDouble(series -> Arrays.stream(series.y()))
                .map(Math::log10)
                .summaryStatistics();
        if (powers.getCount() > 0 && Math.floor(powers.getMax()) <= Math.ceil(powers.getMin())) {
            double lowest = Math.floor(powers.getMin());
            style.setYAxisMin(Math.pow(10, lowest));
            style.setYAxisMax(Math.pow(10, Math.max(lowest + 1, Math.ceil(powers.getMax()))));
        }
    }

    private static void style(XYSeries drawn, Drawing.Series series) {
        Color colour = new Color(series.colour(), true);
        drawn.setLineColor(colour);
        drawn.setMarkerColor(colour);
        drawn.setFillColor(colour);
        drawn.setShowInLegend(series.inLegend());
        drawn.setXYSeriesRenderStyle(
                switch (series.mark()) {
                    case POINTS, SQUARES -> XYSeriesRenderStyle.Scatter;
                    case BAND -> XYSeriesRenderStyle.PolygonArea;
                    default -> XYSeriesRenderStyle.Line;
                });
        drawn.setMarker(
                switch (series.mark()) {
                    case POINTS -> SeriesMarkers.CIRCLE;
                    case SQUARES -> SeriesMarkers.SQUARE;
                    default -> SeriesMarkers.NONE;
                });
        drawn.setLineStyle(
                switch (series.mark()) {
                    case POINTS, SQUARES -> SeriesLines.NONE;
                    case BAND -> new BasicStroke(0.1f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_BEVEL);
                    case BAR -> new BasicStroke(14, BasicStroke.CAP_BUTT, BasicStroke.JOIN_BEVEL);
                    default -> SeriesLines.SOLID;
                });
        if (series.mark() == Drawing.Mark.THIN_LINE) {
            drawn.setLineWidth(1.2f);
        }
    }
}
