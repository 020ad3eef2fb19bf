package dev.longshot.datasets;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * One record of a table, before it is cut into cells.
 *
 * @param number where it starts in the file, from 1
 * @param text without the mark of a comment
 */
record Line(int number, String text, boolean commented) {
    private static final Pattern COMMENT_MARK = Pattern.compile("\\s*+(?:%|#(?![A-Z/0]+[!?]|N/A))[#%]*+");
    private static final Pattern OLD_WORKBOOK = Pattern.compile("(?i).*\\.(xls|ods)");
    private static final String DELIMITERS = ",;|\t";

    /** The least that a line takes in memory beside its characters. */
    private static final int LINE_BYTES = 72;

    /** The lines of a text file, or of each visible sheet of a workbook with tabs between the cells. */
    static List<List<Line>> sheets(Path file, int maxMegabytes) {
        if (Workbook.is(file)) {
            return Workbook.read(file, maxMegabytes);
        }
        try {
            String text = TextFile.read(file, maxMegabytes).replace('\u00a0', ' ');
            Heap.require(file, 2.0 * text.length() + (double) LINE_BYTES * StringUtils.countMatches(text, '\n'));
            return List.of(cut(text));
        } catch (DataFileException e) {
            if (Files.isRegularFile(file)
                    && OLD_WORKBOOK.matcher(file.toString()).matches()) {
                throw new DataFileException(file, "this kind of workbook cannot be read; save it as .xlsx or CSV");
            }
            throw e;
        }
    }

    /** The only sheet that holds the table; or the first, to be refused by its reader, if none does. */
    static List<Line> only(Path file, List<List<Line>> sheets, Predicate<List<Line>> holdsTable) {
        List<List<Line>> holding =
                sheets.size() < 2 ? sheets : sheets.stream().filter(holdsTable).toList();
        if (holding.size() > 1) {
            throw new DataFileException(
                    file,
                    holding.size() + " of its sheets could be the table; hide the others, or save the right one alone");
        }
        return holding.isEmpty() ? sheets.stream().findFirst().orElse(List.of()) : holding.get(0);
    }

    /** Whether it is neither a comment nor blank. */
    boolean hasContent() {
        return !commented && !text.isBlank();
    }

    boolean hasDigit() {
        return text.chars().anyMatch(Character::isDigit);
    }

    /** Whether it has a letter that is not an exponent's, as every header has. */
    boolean hasWord() {
        for (int i = 0; i < text.length(); i++) {
            char character = text.charAt(i);
            boolean exponent =
                    character > '9' && "eEdD".indexOf(character) >= 0 && i > 0 && Character.isDigit(text.charAt(i - 1));
            if (character > '9' && !exponent && (Character.isLetter(character) || Character.isSurrogate(character))) {
                return true;
            }
        }
        return false;
    }

    /** A quoted cell may run over several lines. A quotation mark that opens no cell, as in 5" pipe, is mere text. */
    private static List<Line> cut(String text) {
        List<Line> lines = new ArrayList<>();
        Matcher comment = COMMENT_MARK.matcher(text);
        int number = 1;
        for (int at = 0; at < text.length(); at++, number++) {
            int end = lineEnd(text, at);
            if (comment.region(at, end).lookingAt()) {
                // Spaces take the mark's place, so that a header stays aligned with its columns.
                String rest = text.substring(comment.end(), end);
                boolean paired = StringUtils.countMatches(rest, '"') % 2 == 0;
                lines.add(new Line(
                        number, " ".repeat(comment.end() - at) + (paired ? rest : rest.replace('"', ' ')), true));
                at = end;
                continue;
            }
            String plain = text.substring(at, end);
            if (plain.indexOf('"') < 0) {
                lines.add(new Line(number, plain, false));
                at = end;
                continue;
            }
            int first = number;
            StringBuilder line = new StringBuilder();
            for (; at < text.length() && text.charAt(at) != '\n'; at++) {
                int close = text.charAt(at) == '"' ? closingQuote(text, at) : at;
                if (close > at) {
                    String cell = text.substring(at, close + 1);
                    number += (int)
                            cell.chars().filter(character -> character == '\n').count();
                    line.append(cell.replace('\n', ' '));
                    at = close;
                } else {
                    line.append(close < 0 ? '\u2033' : text.charAt(at));
                }
            }
            lines.add(new Line(first, line.toString(), false));
        }
        return lines;
    }

    /** The index of the mark that closes a quoted cell, or −1 if this mark opens none. */
    private static int closingQuote(String text, int open) {
        char before = open == 0 ? '\n' : text.charAt(open - 1);
        if ((DELIMITERS + "\n =").indexOf(before) < 0) {
            return -1;
        }
        int close = text.indexOf('"', open + 1);
        while (close >= 0 && text.startsWith("\"\"", close)) {
            close = text.indexOf('"', close + 2);
        }
        boolean endsCell =
                close >= 0 && (close + 1 == text.length() || (DELIMITERS + "\n ").indexOf(text.charAt(close + 1)) >= 0);
        return endsCell && (before != ' ' || close < lineEnd(text, open)) ? close : -1;
    }

    private static int lineEnd(String text, int from) {
        int end = text.indexOf('\n', from);
        return end < 0 ? text.length() : end;
    }
}
