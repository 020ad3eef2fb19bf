package dev.longshot.pipeline.internal.report;

import java.util.List;

/** What a chart is drawn on. The origin is at the top left, and a colour is alpha, red, green and blue, a byte each. */
interface Canvas {
    /** Stands in every file, so that Longshot knows its own. */
    String MAKER = "Drawn by Longshot";

    /** A place on the canvas. */
    record Point(double x, double y) {}

    /**
     * How a line is drawn.
     *
     * @param dashes the lengths of each dash and gap; none for a solid line
     */
    record Pen(int colour, double width, List<Integer> dashes) {
        static Pen solid(int colour, double width) {
            return new Pen(colour, width, List.of());
        }
    }

    /** Which point of a text stands at its place. */
    enum Anchor {
        START,
        MIDDLE,
        END,
        /** The middle, of a text that runs upwards. */
        UPRIGHT
    }

    void stroke(List<List<Point>> lines, Pen pen);

    void fill(List<List<Point>> polygons, int colour);

    /** Writes a text, and raises an exponent after it, which may be empty. */
    void text(Point baseline, Anchor anchor, double size, String text, String exponent);
}
