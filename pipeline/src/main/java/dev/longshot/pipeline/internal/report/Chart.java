package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.report.Canvas.Anchor;
import dev.longshot.pipeline.internal.report.Canvas.Pen;
import dev.longshot.pipeline.internal.report.Canvas.Point;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * A drawing, laid out: its axes, its marks and its legend. A chart library would need the machine's fonts, and XChart's SVG, whose letters
 * are outlines, took 100 to 600 kB for each figure.
 */
final class Chart {
    static final int INK = 0xff000000;

    /** An exponent's size, and how far it is raised, as shares of its text's size. */
    static final double SMALL = 0.75;

    static final double RAISE = 0.42;

    /** The letters are large beside the chart, so that they can be read at the width of a phone or of a paper's column. */
    private static final double TEXT = 15;

    /** The share of a drawing's stored size that it is drawn at. */
    private static final double SHRINK = 0.75;

    /** A generous mean width of a character. */
    private static final double CHARACTER = 0.54 * TEXT;

    private static final int LONGEST_NAME = 50;
    private static final double EDGE = 8;
    private static final double ROW = 21;
    private static final Pen GRID = Pen.solid(0xffe2e2e2, 1);
    private static final Pen FRAME = Pen.solid(0xff555555, 1);

    /** One name in the legend. */
    private record Entry(Drawing.Series series, String name, double sample, double x, int row) {}

    private final Drawing drawing;
    private final Scale across;
    private final Scale up;
    private final double left;
    private final double right;
    private final double bottom;
    private final Point centre;
    private final List<Entry> legend = new ArrayList<>();

    Chart(Drawing drawing) {
        this.drawing = drawing;
        across = Scale.linear(values(Drawing.Series::x).summaryStatistics(), false);
        up = drawing.logarithmic()
                ? Scale.logarithmic(values(Drawing.Series::y).map(Math::log10).summaryStatistics())
                : Scale.linear(values(Drawing.Series::y).summaryStatistics(), drawing.fromZero());
        left = 2 * TEXT + CHARACTER * up.longestLabel() + EDGE / 2;
        right = width() - Math.max(EDGE, CHARACTER * across.longestLabel() / 2);
        bottom = SHRINK * drawing.height() - 3 * TEXT;
        centre = new Point((left + right) / 2, (EDGE + bottom) / 2);
        arrangeLegend();
    }

    int width() {
        return (int) (SHRINK * drawing.width());
    }

    int height() {
        int rows = legend.isEmpty() ? 0 : legend.get(legend.size() - 1).row + 1;
        return (int) (bottom + 3 * TEXT + ROW * rows + EDGE / 2);
    }

    void draw(Canvas canvas) {
        axes(canvas);
        Point cell = new Point(halfSpacing(Drawing.Series::x, this::x), halfSpacing(Drawing.Series::y, this::y));
        for (Drawing.Series series : drawing.series()) {
            List<Point> points = IntStream.range(0, series.x().length)
                    .mapToObj(i -> new Point(x(series.x()[i]), y(series.y()[i])))
                    .filter(point -> Double.isFinite(point.x() + point.y()))
                    .toList();
            if (!points.isEmpty()) {
                new Marks(series, drawing).draw(canvas, points, cell);
            }
        }
        List<Point> frame = Marks.box(centre, (right - left) / 2, (bottom - EDGE) / 2);
        canvas.stroke(List.of(frame.subList(0, 5)), FRAME);
        for (Entry entry : legend) {
            double baseline = bottom + 3 * TEXT + ROW * entry.row + TEXT;
            new Marks(entry.series, drawing)
                    .sample(canvas, new Point(entry.x + entry.sample / 2, baseline - TEXT / 3), entry.sample / 2);
            canvas.text(new Point(entry.x + entry.sample + EDGE / 2, baseline), Anchor.START, TEXT - 1, entry.name, "");
        }
    }

    private void axes(Canvas canvas) {
        List<List<Point>> grid = new ArrayList<>();
        for (Scale.Tick tick : across.ticks()) {
            double x = x(tick.at());
            grid.add(List.of(new Point(x, EDGE), new Point(x, bottom)));
            canvas.text(new Point(x, bottom + 1.25 * TEXT), Anchor.MIDDLE, TEXT, tick.text(), tick.exponent());
        }
        for (Scale.Tick tick : up.ticks()) {
            double y = bottom - (bottom - EDGE) * up.position(tick.at());
            grid.add(List.of(new Point(left, y), new Point(right, y)));
            canvas.text(new Point(left - EDGE / 2, y + TEXT / 3), Anchor.END, TEXT, tick.text(), tick.exponent());
        }
        canvas.stroke(grid, GRID);
        canvas.text(new Point(centre.x(), bottom + 2.5 * TEXT), Anchor.MIDDLE, TEXT, shortened(drawing.x()), "");
        canvas.text(new Point(TEXT, centre.y()), Anchor.UPRIGHT, TEXT, shortened(drawing.y()), "");
    }

    private void arrangeLegend() {
        List<Drawing.Series> named =
                drawing.series().stream().filter(Drawing.Series::inLegend).toList();
        double x = EDGE;
        int row = 0;
        for (Drawing.Series series :
                named.size() == 1 && named.get(0).name().equals(drawing.y()) ? List.<Drawing.Series>of() : named) {
            String name = shortened(series.name());
            double sample = series.mark() == Drawing.Mark.POINTS || series.mark() == Drawing.Mark.SQUARES ? 12 : 28;
            double needed = sample + EDGE / 2 + 0.92 * CHARACTER * name.length();
            if (x > EDGE && x + needed > width()) {
                x = EDGE;
                row++;
            }
            legend.add(new Entry(series, name, sample, x, row));
            x += needed + 2 * EDGE;
        }
    }

    /** Half the distance between a map's squares, and a little more so that no seam shows. */
    private double halfSpacing(Function<Drawing.Series, double[]> coordinate, DoubleUnaryOperator place) {
        double[] lines = drawing.series().stream()
                .filter(series -> series.mark() == Drawing.Mark.SQUARES)
                .flatMapToDouble(series -> Arrays.stream(coordinate.apply(series)))
                .distinct()
                .map(place)
                .sorted()
                .toArray();
        return lines.length < 2
                ? drawing.squares()
                : (lines[lines.length - 1] - lines[0]) / (lines.length - 1) / 2 + 0.3;
    }

    private double x(double value) {
        return left + (right - left) * across.share(value);
    }

    private double y(double value) {
        return bottom - (bottom - EDGE) * up.share(value);
    }

    private DoubleStream values(Function<Drawing.Series, double[]> coordinate) {
        return drawing.series().stream()
                .flatMapToDouble(series -> Arrays.stream(coordinate.apply(series)))
                .filter(Double::isFinite);
    }

    private static String shortened(String name) {
        return StringUtils.abbreviate(name.strip(), LONGEST_NAME);
    }
}
