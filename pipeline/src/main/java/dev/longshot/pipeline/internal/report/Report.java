package dev.longshot.pipeline.internal.report;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The content of a page.
 *
 * @param summary the system, the method and the seed
 * @param finding absent where nothing was estimated, and in the pages that version 0.1.0 stored
 * @param headline the table that answers the user's question
 * @param details the other tables
 * @param configuration the resolved configuration, if there is one
 */
public record Report(
        String title,
        String summary,
        @Nullable Finding finding,
        List<String> warnings,
        TextTable headline,
        List<Figure> figures,
        List<TextTable> details,
        String configuration) {
    /** The same with another first table, and further figures and warnings. */
    public Report with(TextTable first, List<Figure> more, List<String> notes) {
        Finding noted = finding == null
                ? null
                : new Finding(
                        finding.answer(),
                        finding.verdict(),
                        finding.advice(),
                        finding.concerns(),
                        Stream.concat(finding.notes().stream(), notes.stream()).toList(),
                        finding.cost());
        return new Report(
                title,
                summary,
                noted,
                Stream.concat(warnings.stream(), notes.stream()).toList(),
                first,
                Stream.concat(figures.stream(), more.stream()).toList(),
                details,
                configuration);
    }
}
