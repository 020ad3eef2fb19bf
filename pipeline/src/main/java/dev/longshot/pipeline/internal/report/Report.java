package dev.longshot.pipeline.internal.report;

import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.text.StringEscapeUtils;

/**
 * One page that needs no other file. Warnings come first.
 *
 * @param headline the table that answers the user's question
 * @param details the tables that follow the figures
 * @param configuration the resolved configuration, if there is one
 */
public record Report(
        String title,
        String summary,
        List<String> warnings,
        TextTable headline,
        List<Figure> figures,
        List<TextTable> details,
        String configuration) {
    /** A piece of every page that Longshot has written, by which one is known. */
    static final String SIGNATURE = ".warnings { background: #fff4e5;";

    private static final String STYLE = """
            body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 1150px; margin: 2em auto; padding: 0 1em; }
            h1 { margin-bottom: 0; overflow-wrap: anywhere; }
            h2 { font-size: 1.15em; margin: 1.6em 0 .4em; }
            .warnings { background: #fff4e5; border-left: 4px solid #d55e00; padding: .6em 1em .6em 2em; }
            .wide, pre { overflow-x: auto; }
            table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
            th, td { text-align: left; padding: .25em 1.6em .25em 0; border-bottom: 1px solid #ddd; }
            .figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 460px), 1fr)); gap: 0 2em; }
            figure { margin: 0; }
            img { width: 100%; }
            figcaption { color: #555; font-size: .9em; }
            pre { background: #f6f6f6; padding: 1em; }
            """;

    /** The page, with the SVG of each figure that could be drawn, by name. */
    String html(Map<String, byte[]> drawings) {
        StringBuilder page = new StringBuilder(
                        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n")
                .append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n")
                .append(element("title", title))
                .append("<style>\n" + STYLE + "</style>\n</head>\n<body>\n")
                .append(element("h1", title))
                .append(element("p", summary));
        if (!warnings.isEmpty()) {
            page.append(element("h2", "Warnings")).append("<ul class=\"warnings\">\n");
            warnings.forEach(warning -> page.append(element("li", warning)));
            page.append("</ul>\n");
        }
        page.append(table(headline)).append("<div class=\"figures\">\n");
        for (Figure figure : figures) {
            byte[] svg = drawings.get(figure.name());
            if (svg != null) {
                // As an image, each chart keeps its clip paths' ids to itself.
                page.append("<figure>\n")
                        .append(element("h2", figure.title()))
                        .append("<img alt=\"" + StringEscapeUtils.escapeHtml4(figure.title())
                                + "\" src=\"data:image/svg+xml;base64,")
                        .append(Base64.getEncoder().encodeToString(svg))
                        .append("\">\n")
                        .append(element("figcaption", figure.caption()))
                        .append("</figure>\n");
            }
        }
        page.append("</div>\n");
        details.stream().filter(table -> !table.rows().isEmpty()).forEach(table -> page.append(table(table)));
        if (!configuration.isEmpty()) {
            page.append(element("h2", "Configuration")).append(element("pre", configuration));
        }
        return page.append("</body>\n</html>\n").toString();
    }

    private static String table(TextTable table) {
        return element("h2", table.title()) + "<div class=\"wide\"><table>\n" + row("th", table.header())
                + table.rows().stream().map(cells -> row("td", cells)).collect(Collectors.joining())
                + "</table></div>\n";
    }

    private static String row(String tag, List<String> cells) {
        return cells.stream().map(cell -> element(tag, cell)).collect(Collectors.joining("", "<tr>", "</tr>\n"));
    }

    private static String element(String tag, String text) {
        return "<" + tag + ">" + StringEscapeUtils.escapeHtml4(text) + "</" + tag + ">\n";
    }
}
