package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.support.Resources;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;

/** A report as one page that needs no other file and runs no script. The answer comes first, and the settings last. */
final class Html {
    /** A piece of every page, by which Longshot knows its own. */
    static final String SIGNATURE = "<meta name=\"generator\" content=\"Longshot\">";

    /** On a phone, each row of a table with more columns than this becomes a card. */
    private static final int NARROW_COLUMNS = 5;

    private static final Pattern SCIENTIFIC = Pattern.compile("\\d[\\d.]{0,20}[eE]-\\d+");

    private final Report report;
    private final Map<String, String> drawings;
    private final StringBuilder page = new StringBuilder();

    /** @param drawings the SVG of each figure that could be drawn, by name */
    Html(Report report, Map<String, String> drawings) {
        this.report = report;
        this.drawings = drawings;
    }

    String page() {
        page.append("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n" + SIGNATURE + "\n")
                .append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n")
                .append("<link rel=\"icon\" href=\"data:,\">\n")
                .append(element("title", report.title()))
                .append("<style>\n" + Resources.text("/report.css") + "</style>\n</head>\n<body>\n<header>\n")
                .append(element("h1", report.title()));
        Finding finding = report.finding();
        if (finding == null) {
            page.append(element("p", report.summary()));
            warnings("Warnings");
        } else {
            answer(finding);
        }
        table(report.headline());
        page.append("</header>\n");
        Arrays.stream(Part.values()).forEach(this::section);
        if (!report.configuration().isEmpty()) {
            page.append("<section>\n" + element("h2", "Settings") + element("pre", report.configuration())
                    + "</section>\n");
        }
        return page.append("</body>\n</html>\n").toString();
    }

    private void answer(Finding finding) {
        page.append("<p class=\"answer\">" + prose(finding.answer()) + "</p>\n")
                .append("<div class=\"verdict " + finding.verdict().name().toLowerCase(Locale.ROOT)
                        + (finding.notes().isEmpty() ? "" : " warned") + "\">\n")
                .append("<p><strong><span aria-hidden=\"true\">" + finding.verdict().sign + "</span> "
                        + finding.verdict().words + ".</strong> ")
                .append(escaped(finding.advice()) + "</p>\n");
        list(Stream.concat(finding.concerns().stream().map(Finding.Concern::line), finding.notes().stream())
                .toList());
        page.append("</div>\n");
    }

    private void section(Part part) {
        Finding finding = report.finding();
        List<Figure> figures = report.figures().stream()
                .filter(figure -> Part.of(figure) == part && drawings.containsKey(figure.name()))
                .toList();
        List<TextTable> tables = report.details().stream()
                .filter(table -> Part.of(table) == part && !table.rows().isEmpty())
                .toList();
        String lead =
                finding == null ? "" : part == Part.CHECKS ? report.summary() : part == Part.COST ? finding.cost() : "";
        if (figures.isEmpty() && tables.isEmpty() && lead.isEmpty()) {
            return;
        }
        page.append("<section>\n" + element("h2", part.heading) + (lead.isEmpty() ? "" : element("p", lead)));
        if (part == Part.CHECKS) {
            if (finding != null
                    && report.warnings().size()
                            > finding.concerns().size() + finding.notes().size()) {
                warnings("Every warning");
            }
            tables.forEach(this::table);
        }
        page.append("<div class=\"figures\">\n");
        for (Figure figure : figures) {
            page.append("<figure>\n" + drawings.get(figure.name()))
                    .append("<figcaption><strong>" + escaped(figure.title()) + ".</strong> " + escaped(figure.caption())
                            + "</figcaption>\n")
                    .append("</figure>\n");
        }
        page.append("</div>\n");
        if (part != Part.CHECKS) {
            tables.forEach(this::table);
        }
        page.append("</section>\n");
    }

    private void warnings(String heading) {
        if (!report.warnings().isEmpty()) {
            page.append("<div class=\"verdict partly\">\n<p><strong>" + heading + "</strong></p>\n");
            list(report.warnings());
            page.append("</div>\n");
        }
    }

    private void list(List<String> items) {
        if (!items.isEmpty()) {
            page.append(items.stream()
                    .map(item -> "<li>" + prose(item) + "</li>\n")
                    .collect(Collectors.joining("", "<ul>\n", "</ul>\n")));
        }
    }

    private void table(TextTable table) {
        boolean cards = table.header().size() > NARROW_COLUMNS;
        page.append("<div class=\"table\"><table" + (cards ? " class=\"cards\">" : ">")
                        + element("caption", table.title()))
                .append(table.header().stream()
                        .map(cell -> element("th", cell))
                        .collect(Collectors.joining("", "<thead><tr>", "</tr></thead>\n")));
        for (List<String> row : table.rows()) {
            page.append("<tr>");
            for (int column = 0; column < row.size(); column++) {
                String cell = row.get(column);
                String label = cards ? " data-label=\"" + escaped(table.header().get(column)) + "\"" : "";
                page.append("<td" + label + (cell.equals("NO") ? " class=\"no\">" : ">") + prose(cell) + "</td>");
            }
            page.append("</tr>\n");
        }
        page.append("</table></div>\n");
    }

    private static String element(String tag, String text) {
        return "<" + tag + ">" + escaped(text) + "</" + tag + ">\n";
    }

    /** A browser would break a line within a number's exponent. */
    private static String prose(String text) {
        return SCIENTIFIC.matcher(escaped(text)).replaceAll("<span class=\"number\">$0</span>");
    }

    private static String escaped(String text) {
        return StringEscapeUtils.escapeHtml4(text);
    }
}
