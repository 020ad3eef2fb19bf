package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.report.Canvas.Pen;
import dev.longshot.pipeline.internal.report.Canvas.Point;
import java.awt.Color;
import java.awt.geom.Line2D;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws one series. Each colour has its own dashes and its own marker, so that a chart can be read without colour. */
record Marks(Drawing.Series series, Drawing whole) {
    private static final int WHITE = 0xffffffff;
    private static final int OPAQUE = 0xff000000;
    private static final double RADIUS = 4;

    /** Beyond this many, markers are drawn smaller. */
    private static final int CROWD = 150;

    /** A line is simplified for as long as it moves by less than this. */
    private static final double UNSEEN = 0.15;

    /** @param cell the half width and half height of a map's squares */
    void draw(Canvas canvas, List<Point> points, Point cell) {
        switch (series.mark()) {
            case LINE, THIN_LINE -> {
                if (points.size() == 1) {
                    markers(canvas, points);
                } else {
                    canvas.stroke(List.of(simplified(points)), pen());
                }
            }
            case POINTS -> markers(canvas, points);
            case SQUARES -> {
                Stream<List<Point>> squares = points.stream().map(point -> box(point, cell.x(), cell.y()));
                canvas.fill(squares.map(square -> square.subList(0, 4)).toList(), series.colour());
            }
            case BAND -> area(canvas, simplified(points));
            case BAR -> {
                Point top = points.get(0);
                double foot = points.get(Math.min(1, points.size() - 1)).y();
                area(canvas, box(new Point(top.x(), (top.y() + foot) / 2), 7, Math.abs(top.y() - foot) / 2));
            }
        }
    }

    /** Its sample in the legend, about this point. */
    void sample(Canvas canvas, Point centre, double halfWidth) {
        switch (series.mark()) {
            case LINE, THIN_LINE ->
                canvas.stroke(
                        List.of(List.of(
                                new Point(centre.x() - halfWidth, centre.y()),
                                new Point(centre.x() + halfWidth, centre.y()))),
                        new Pen(series.colour() | OPAQUE, pen().width(), dashes()));
            case POINTS -> markers(canvas, List.of(centre));
            case SQUARES -> canvas.fill(List.of(box(centre, halfWidth, 6)), series.colour());
            case BAND, BAR -> area(canvas, box(centre, halfWidth, 5));
        }
    }

    private void area(Canvas canvas, List<Point> outline) {
        canvas.fill(List.of(outline), series.colour());
        if (!is(Plot.BLUE)) {
            canvas.stroke(List.of(outline), new Pen(series.colour() | OPAQUE, 0.8, dashes()));
        }
    }

    private Pen pen() {
        return new Pen(series.colour(), series.mark() == Drawing.Mark.THIN_LINE ? 1 : 2.2, dashes());
    }

    private List<Integer> dashes() {
        boolean besideBlue = whole.series().stream()
                .anyMatch(other -> other.mark() == Drawing.Mark.LINE && new Marks(other, whole).is(Plot.BLUE));
        return is(Plot.ORANGE)
                ? List.of(6, 4)
                : is(Plot.GREEN)
                        ? List.of(2, 3)
                        : is(Plot.PINK)
                                ? List.of(9, 3, 2, 3)
                                : is(Plot.BLACK) && besideBlue ? List.of(14, 4) : List.of();
    }

    private void markers(Canvas canvas, List<Point> points) {
        double radius = points.size() > CROWD ? RADIUS / 2 : RADIUS;
        // Markers that coincide are drawn once.
        List<List<Point>> shapes = points.stream()
                .map(point -> new Point(Math.rint(2 * point.x()) / 2, Math.rint(2 * point.y()) / 2))
                .distinct()
                .map(point -> is(Plot.ORANGE)
                        ? box(point, 0.85 * radius, 0.85 * radius)
                        : is(Plot.GREEN)
                                ? polygon(point, 3, 1.3 * radius)
                                : is(Plot.PINK) || is(Plot.BLACK)
                                        ? polygon(point, 4, 1.4 * radius)
                                        : polygon(point, points.size() > CROWD ? 6 : 12, radius))
                .toList();
        boolean hollow = is(Plot.ORANGE) || is(Plot.PINK);
        if (hollow || whole.squares() > 0) {
            canvas.stroke(shapes, Pen.solid(hollow ? series.colour() : WHITE, 0.7 * radius));
        }
        canvas.fill(shapes, hollow ? WHITE : series.colour());
    }

    private boolean is(Color colour) {
        return (series.colour() | OPAQUE) == colour.getRGB();
    }

    private static List<Point> polygon(Point centre, int corners, double radius) {
        return IntStream.rangeClosed(0, corners + 1)
                .mapToDouble(corner -> 2 * Math.PI * corner / corners)
                .mapToObj(angle -> new Point(
                        centre.x() + radius * StrictMath.sin(angle), centre.y() - radius * StrictMath.cos(angle)))
                .toList();
    }

    static List<Point> box(Point centre, double halfWidth, double halfHeight) {
        Point first = new Point(centre.x() - halfWidth, centre.y() - halfHeight);
        return List.of(
                first,
                new Point(centre.x() + halfWidth, first.y()),
                new Point(centre.x() + halfWidth, centre.y() + halfHeight),
                new Point(first.x(), centre.y() + halfHeight),
                first,
                new Point(centre.x(), first.y()));
    }

    /** Douglas and Peucker's method: the furthest point from a chord is kept, until none is far. */
    private static List<Point> simplified(List<Point> line) {
        BitSet kept = new BitSet();
        kept.set(0);
        kept.set(line.size() - 1);
        for (int from = 0; from < line.size() - 1; ) {
            int to = kept.nextSetBit(from + 1);
            Line2D chord = new Line2D.Double(
                    line.get(from).x(),
                    line.get(from).y(),
                    line.get(to).x(),
                    line.get(to).y());
            int furthest = -1;
            double greatest = UNSEEN;
            for (int i = from + 1; i < to; i++) {
                double distance = chord.ptSegDist(line.get(i).x(), line.get(i).y());
                if (distance > greatest) {
                    greatest = distance;
                    furthest = i;
                }
            }
            if (furthest < 0) {
                from = to;
            } else {
                kept.set(furthest);
            }
        }
        return kept.stream().mapToObj(line::get).toList();
    }
}
