package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.report.Canvas.Anchor;
import dev.longshot.pipeline.internal.report.Canvas.Pen;
import dev.longshot.pipeline.internal.report.Canvas.Point;
import java.util.List;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.StringEscapeUtils;

/** A chart as SVG, which can also stand within a page: it has no ids, and its text is text. */
final class SvgCanvas implements Canvas {
    private final StringBuilder shapes = new StringBuilder();

    static String of(Chart chart, String title) {
        SvgCanvas canvas = new SvgCanvas();
        chart.draw(canvas);
        return String.format(Locale.ROOT, """
                <svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d" role="img" \
                font-family="Liberation Sans, Arial, Helvetica, sans-serif" stroke-linejoin="round">
                <!-- %3$s -->
                <title>%4$s</title>
                <rect width="%1$d" height="%2$d" fill="#fff"/>
                %5$s</svg>
                """, chart.width(), chart.height(), MAKER, escaped(title), canvas.shapes);
    }

    @Override
    public void stroke(List<List<Point>> lines, Pen pen) {
        shapes.append("<path fill=\"none\" " + paint("stroke", pen.colour()) + " stroke-width=\"" + number(pen.width())
                + "\"");
        if (!pen.dashes().isEmpty()) {
            shapes.append(" stroke-dasharray=\"" + StringUtils.join(pen.dashes(), ' ') + "\"");
        }
        outline(lines, "");
    }

    @Override
    public void fill(List<List<Point>> polygons, int colour) {
        shapes.append("<path " + paint("fill", colour));
        outline(polygons, "z");
    }

    @Override
    public void text(Point baseline, Anchor anchor, double size, String text, String exponent) {
        String x = number(baseline.x());
        String y = number(baseline.y());
        shapes.append("<text x=\"" + x + "\" y=\"" + y + "\" font-size=\"" + number(size) + "\"")
                .append(
                        switch (anchor) {
                            case START -> ">";
                            case MIDDLE -> " text-anchor=\"middle\">";
                            case END -> " text-anchor=\"end\">";
                            case UPRIGHT -> " text-anchor=\"middle\" transform=\"rotate(-90 " + x + " " + y + ")\">";
                        });
        String raised = "<tspan dy=\"" + number(-Chart.RAISE * size) + "\" font-size=\"" + number(Chart.SMALL * size)
                + "\">" + exponent + "</tspan>";
        shapes.append(escaped(text) + (exponent.isEmpty() ? "" : raised) + "</text>\n");
    }

    /** Each point is given from the one before, which is shorter. Rounding comes first, so that its errors do not add up. */
    private void outline(List<List<Point>> paths, String end) {
        shapes.append(" d=\"");
        for (List<Point> path : paths) {
            long x = 0;
            long y = 0;
            for (int i = 0; i < path.size(); i++) {
                long across = Math.round(10 * path.get(i).x()) - x;
                long down = Math.round(10 * path.get(i).y()) - y;
                shapes.append(i == 0 ? "M" : i == 1 ? "l" : " ").append(tenths(across) + " " + tenths(down));
                x += across;
                y += down;
            }
            shapes.append(end);
        }
        shapes.append("\"/>\n");
    }

    private static String paint(String use, int colour) {
        int alpha = colour >>> 24;
        return String.format(Locale.ROOT, "%s=\"#%06x\"", use, colour & 0xffffff)
                + (alpha == 255 ? "" : String.format(Locale.ROOT, " %s-opacity=\"%.2f\"", use, alpha / 255.0));
    }

    private static String number(double value) {
        return tenths(Math.round(10 * value));
    }

    private static String tenths(long count) {
        long size = Math.abs(count);
        return (count < 0 ? "-" : "") + size / 10 + (size % 10 == 0 ? "" : "." + size % 10);
    }

    private static String escaped(String text) {
        return StringEscapeUtils.escapeXml10(text);
    }
}
