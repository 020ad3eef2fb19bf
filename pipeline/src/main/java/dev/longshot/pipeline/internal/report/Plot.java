package dev.longshot.pipeline.internal.report;

import dev.longshot.sampling.internal.math.Numbers;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/** Builds a {@link Drawing}. Points that its axes cannot show are left out. */
public final class Plot {
    // From Okabe and Ito's palette, which colour-blind readers can tell apart.
    public static final Color BLUE = new Color(0x0072b2);
    public static final Color ORANGE = new Color(0xd55e00);
    public static final Color GREEN = new Color(0x009e73);
    public static final Color PINK = new Color(0xcc79a7);
    public static final Color BLACK = new Color(0x222222);
    public static final List<Color> COLOURS = List.of(BLUE, ORANGE, GREEN, PINK, BLACK);

    private static final int WIDTH = 640;
    private static final int HEIGHT = 420;
    private static final int SHADES = 9;
    private static final int BAND_OPACITY = 50;

    private final Drawing frame;
    private final List<Drawing.Series> series = new ArrayList<>();
    private int squares;
    private boolean fromZero;

    private Plot(String x, String y, boolean logarithmic, int width, int height) {
        frame = new Drawing(x, y, logarithmic, width, height, 0, false, List.of());
    }

    public static Plot linear(String x, String y) {
        return new Plot(x, y, false, WIDTH, HEIGHT);
    }

    public static Plot wide(String x, String y) {
        return new Plot(x, y, false, 1_060, 540);
    }

    /** For a row of maps. */
    public static Plot strip(String x, String y) {
        return new Plot(x, y, false, 1_060, 300);
    }

    public static Plot logarithmic(String x, String y) {
        return new Plot(x, y, true, WIDTH, HEIGHT);
    }

    /** 0, 1, 2… for each value. */
    public static double[] indices(double[] values) {
        return IntStream.range(0, values.length).asDoubleStream().toArray();
    }

    public Plot line(String name, double[] x, double[] y, Color colour) {
        return add(name, Drawing.Mark.LINE, x, y, colour, true);
    }

    /** One of many lines, each with points of its own. */
    public Plot thin(String name, double[] x, double[] y, Color colour, boolean inLegend) {
        return add(name, Drawing.Mark.THIN_LINE, x, y, colour, inLegend);
    }

    /** Lines that share a colour and one entry in the legend. */
    public Plot family(String name, double[] x, double[][] ys, Color colour) {
        for (int i = 0; i < ys.length; i++) {
            add(i == 0 ? name : name + " " + i, Drawing.Mark.THIN_LINE, x, ys[i], colour, i == 0);
        }
        return this;
    }

    public Plot points(String name, double[] x, double[] y, Color colour) {
        return add(name, Drawing.Mark.POINTS, x, y, colour, true);
    }

    /** A map of values, as square markers in one series per shade. */
    public Plot shades(double[] x, double[] y, double[] values, double least, double most, int markerSize) {
        double step = most > least ? (most - least) / (SHADES - 1) : 1;
        for (int shade = 0; shade < SHADES; shade++) {
            int wanted = shade;
            double[] shown = new double[values.length];
            Arrays.setAll(shown, i -> Math.round((values[i] - least) / step) == wanted ? y[i] : Double.NaN);
            Color colour = shade((double) shade / (SHADES - 1));
            add(Numbers.brief(least + shade * step), Drawing.Mark.SQUARES, x, shown, colour, true);
        }
        squares = markerSize;
        return this;
    }

    /** From pale yellow at 0 through green to dark blue at 1. It darkens all the way, so that it can be read in grey. */
    private static Color shade(double value) {
        Color from = value < 0.5 ? new Color(0xfffbd0) : new Color(0x5fbfb0);
        Color to = value < 0.5 ? new Color(0x5fbfb0) : new Color(0x24357f);
        double share = value < 0.5 ? 2 * value : 2 * value - 1;
        IntBinaryOperator mixed = (first, last) -> (int) Math.round(first + share * (last - first));
        return new Color(
                mixed.applyAsInt(from.getRed(), to.getRed()),
                mixed.applyAsInt(from.getGreen(), to.getGreen()),
                mixed.applyAsInt(from.getBlue(), to.getBlue()));
    }

    /** A shaded band between two curves, which stays out of the legend. At a single x it is a bar. */
    public Plot band(String name, double[] x, double[] lower, double[] upper, Color colour) {
        return band(name, x, lower, upper, colour, false);
    }

    /** The same, which may be in the legend. */
    public Plot band(String name, double[] x, double[] lower, double[] upper, Color colour, boolean inLegend) {
        Drawing.Mark mark = x.length == 1 ? Drawing.Mark.BAR : Drawing.Mark.BAND;
        Color shade = new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), BAND_OPACITY);
        return add(name, mark, outline(x, x), outline(upper, lower), shade, inLegend);
    }

    /** Along one array, back along the other, and to the start again. */
    private static double[] outline(double[] forth, double[] back) {
        int count = forth.length;
        return IntStream.rangeClosed(0, 2 * count)
                .map(i -> i % (2 * count))
                .mapToDouble(i -> i < count ? forth[i] : back[2 * count - 1 - i])
                .toArray();
    }

    public Plot fromZero() {
        fromZero = true;
        return this;
    }

    public Drawing chart() {
        List<Drawing.Series> all = List.copyOf(series);
        return new Drawing(
                frame.x(), frame.y(), frame.logarithmic(), frame.width(), frame.height(), squares, fromZero, all);
    }

    private Plot add(String name, Drawing.Mark mark, double[] x, double[] y, Color colour, boolean inLegend) {
        int[] shown = IntStream.range(0, x.length)
                .filter(i -> Double.isFinite(y[i]) && (!frame.logarithmic() || y[i] > 0))
                .toArray();
        if (shown.length > 0) {
            double[] across = Arrays.stream(shown).mapToDouble(i -> x[i]).toArray();
            double[] up = Arrays.stream(shown).mapToDouble(i -> y[i]).toArray();
            series.add(new Drawing.Series(name, mark, across, up, colour.getRGB(), inLegend));
        }
        return this;
    }
}
