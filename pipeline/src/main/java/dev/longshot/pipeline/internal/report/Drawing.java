package dev.longshot.pipeline.internal.report;

import java.util.List;

/**
 * A chart as plain data, which can be stored and drawn elsewhere.
 *
 * @param squares the side of a map's squares; 0 if it is no map
 * @param fromZero whether the vertical axis must reach 0
 */
public record Drawing(
        String x,
        String y,
        boolean logarithmic,
        int width,
        int height,
        int squares,
        boolean fromZero,
        List<Series> series) {
    /** How a series is drawn. */
    enum Mark {
        LINE,
        THIN_LINE,
        POINTS,
        SQUARES,
        BAND,
        BAR
    }

    /**
     * One set of marks.
     *
     * @param colour alpha, red, green and blue, a byte each
     */
    public record Series(String name, Mark mark, double[] x, double[] y, int colour, boolean inLegend) {}
}
