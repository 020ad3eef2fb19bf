package dev.longshot.pipeline;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.XYSeries.XYSeriesRenderStyle;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** An XChart plot in the report's style. Points that its axes cannot show are left out. */
final class Plot {
    // From Okabe and Ito's palette, which colour-blind readers can tell apart.
    static final Color BLUE = new Color(0x0072b2);
    static final Color ORANGE = new Color(0xd55e00);
    static final Color GREEN = new Color(0x009e73);
    static final Color PINK = new Color(0xcc79a7);
    static final Color BLACK = new Color(0x222222);
    static final List<Color> COLOURS = List.of(BLUE, ORANGE, GREEN, PINK, BLACK);

    private static final int WIDTH = 640;
    private static final int HEIGHT = 420;
    private static final int SHADES = 9;
    private static final int BAND_OPACITY = 50;

    private final XYChart chart;
    private final boolean logarithmic;

    private Plot(String x, String y, boolean logarithmic, int width, int height) {
        chart = new XYChart(width, height);
        this.logarithmic = logarithmic;
        chart.setXAxisTitle(x);
        chart.setYAxisTitle(y);
        Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 14);
        XYStyler style = chart.getStyler();
        style.setChartBackgroundColor(Color.WHITE);
        style.setLegendPosition(Styler.LegendPosition.OutsideS);
        style.setLegendLayout(Styler.LegendLayout.Horizontal);
        style.setLegendBorderColor(Color.WHITE);
        style.setLegendFont(font.deriveFont(13f));
        style.setAxisTitleFont(font);
        style.setAxisTickLabelsFont(font);
        style.setPlotGridLinesColor(new Color(0xe6e6e6));
        style.setLocale(Locale.ROOT);
        style.setMarkerSize(6);
        style.setXAxisTickMarkSpacingHint(130);
        style.setYAxisLogarithmic(logarithmic);
    }

    static Plot linear(String x, String y) {
        return new Plot(x, y, false, WIDTH, HEIGHT);
    }

    static Plot wide(String x, String y) {
        return new Plot(x, y, false, 1_060, 540);
    }

    static Plot logarithmic(String x, String y) {
        return new Plot(x, y, true, WIDTH, HEIGHT);
    }

    /** 0, 1, 2… for each value. */
    static double[] indices(double[] values) {
        return IntStream.range(0, values.length).asDoubleStream().toArray();
    }

    Plot line(String name, double[] x, double[] y, Color colour) {
        add(name, x, y, colour).ifPresent(series -> series.setMarker(SeriesMarkers.NONE));
        return this;
    }

    /** Lines that share a colour and one entry in the legend. */
    Plot family(String name, double[] x, double[][] ys, Color colour) {
        for (int i = 0; i < ys.length; i++) {
            boolean first = i == 0;
            add(first ? name : name + " " + i, x, ys[i], colour).ifPresent(series -> {
                series.setMarker(SeriesMarkers.NONE);
                series.setLineWidth(1.2f);
                series.setShowInLegend(first);
            });
        }
        return this;
    }

    Plot points(String name, double[] x, double[] y, Color colour) {
        add(name, x, y, colour).ifPresent(Plot::asPoints);
        return this;
    }

    /** A map of values, as square markers in one series per shade. XChart's own heat map draws nothing into SVG. */
    Plot shades(double[] x, double[] y, double[] values, double least, double most, int markerSize) {
        double step = most > least ? (most - least) / (SHADES - 1) : 1;
        for (int shade = 0; shade < SHADES; shade++) {
            int wanted = shade;
            int[] cells = IntStream.range(0, values.length)
                    .filter(i -> Math.round((values[i] - least) / step) == wanted)
                    .toArray();
            // Spaces keep the names apart where the labels round to the same text.
            add(
                            Numbers.brief(least + shade * step) + " ".repeat(shade),
                            Arrays.stream(cells).mapToDouble(i -> x[i]).toArray(),
                            Arrays.stream(cells).mapToDouble(i -> y[i]).toArray(),
                            shade(2.0 * shade / (SHADES - 1) - 1))
                    .ifPresent(series -> asPoints(series).setMarker(SeriesMarkers.SQUARE));
        }
        chart.getStyler().setMarkerSize(markerSize);
        chart.getStyler().setLegendPosition(Styler.LegendPosition.OutsideE);
        chart.getStyler().setLegendLayout(Styler.LegendLayout.Vertical);
        return this;
    }

    /** From blue at −1 through near white to orange at 1. */
    private static Color shade(double value) {
        Color end = value < 0 ? BLUE : ORANGE;
        IntUnaryOperator mixed = channel -> (int) Math.round(245 + Math.abs(value) * (channel - 245));
        return new Color(
                mixed.applyAsInt(end.getRed()), mixed.applyAsInt(end.getGreen()), mixed.applyAsInt(end.getBlue()));
    }

    private static XYSeries asPoints(XYSeries series) {
        series.setXYSeriesRenderStyle(XYSeriesRenderStyle.Scatter);
        series.setLineStyle(SeriesLines.NONE);
        return series;
    }

    /** A shaded band between two curves, which stays out of the legend. At a single x it is a bar. */
    Plot band(String name, double[] x, double[] lower, double[] upper, Color colour) {
        int[] around = IntStream.rangeClosed(0, 2 * x.length)
                .map(i -> i % (2 * x.length))
                .toArray();
        IntUnaryOperator index = i -> i < x.length ? i : 2 * x.length - 1 - i;
        Color shade = new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), BAND_OPACITY);
        add(
                        name,
                        Arrays.stream(around)
                                .mapToDouble(i -> x[index.applyAsInt(i)])
                                .toArray(),
                        Arrays.stream(around)
                                .mapToDouble(i -> (i < x.length ? upper : lower)[index.applyAsInt(i)])
                                .toArray(),
                        shade)
                .ifPresent(series -> {
                    series.setXYSeriesRenderStyle(
                            x.length == 1 ? XYSeriesRenderStyle.Line : XYSeriesRenderStyle.PolygonArea);
                    series.setLineStyle(
                            new BasicStroke(x.length == 1 ? 14 : 0.1f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_BEVEL));
                    series.setFillColor(shade);
                    series.setMarker(SeriesMarkers.NONE);
                    series.setShowInLegend(false);
                });
        return this;
    }

    XYChart chart() {
        return chart;
    }

    private Optional<XYSeries> add(String name, double[] x, double[] y, Color colour) {
        int[] shown = IntStream.range(0, x.length)
                .filter(i -> Double.isFinite(y[i]) && (!logarithmic || y[i] > 0))
                .toArray();
        if (shown.length == 0) {
            return Optional.empty();
        }
        XYSeries series = chart.addSeries(
                name,
                Arrays.stream(shown).mapToDouble(i -> x[i]).toArray(),
                Arrays.stream(shown).mapToDouble(i -> y[i]).toArray());
        series.setLineColor(colour);
        series.setLineStyle(SeriesLines.SOLID);
        series.setMarkerColor(colour);
        series.setMarker(SeriesMarkers.CIRCLE);
        return Optional.of(series);
    }
}
