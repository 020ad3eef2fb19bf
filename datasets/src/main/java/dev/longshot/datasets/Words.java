package dev.longshot.datasets;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A line whose cells are parted by spaces, with where each word stands, so that aligned columns can be told apart. */
record Words(List<Word> list) {
    private static final Pattern WORD = Pattern.compile("\"((?:[^\"]++|\"\")*+)\"|\\S++");

    record Word(String text, int start, int end) {
        boolean verbal() {
            return !Numerals.meant(text) && text.chars().anyMatch(Character::isLetter);
        }

        Word with(Word next) {
            return new Word(text + " " + next.text, start, next.end);
        }
    }

    static Words of(String line) {
        return new Words(WORD.matcher(line)
                .results()
                .map(found ->
                        new Word(Objects.requireNonNullElse(found.group(1), found.group()), found.start(), found.end()))
                .toList());
    }

    List<String> texts() {
        return list.stream().map(Word::text).toList();
    }

    /** Words that only one space parts are joined, if either is no number or dash. */
    Words phrases() {
        List<Word> phrases = new ArrayList<>();
        for (Word word : list) {
            int last = phrases.size() - 1;
            if (last >= 0
                    && word.start() == phrases.get(last).end() + 1
                    && (word.verbal() || phrases.get(last).verbal())) {
                phrases.set(last, phrases.get(last).with(word));
            } else {
                phrases.add(word);
            }
        }
        return new Words(phrases);
    }

    /** As a header: words that together make a known name are joined, and so is a unit in brackets. */
    Words named(Predicate<String> known) {
        List<Word> names = new ArrayList<>();
        for (int first = 0; first < list.size(); first++) {
            Word name = list.get(first);
            Word longer = name;
            for (int last = first + 1, limit = Math.min(list.size(), first + 8); last < limit; last++) {
                longer = longer.with(list.get(last));
                if (known.test(longer.text()) && list.get(last).text().chars().anyMatch(Character::isLetterOrDigit)) {
                    name = longer;
                    first = last;
                }
            }
            if (!names.isEmpty() && name.text().matches("[(\\[].*")) {
                name = names.remove(names.size() - 1).with(name);
            }
            names.add(name);
        }
        return new Words(names);
    }

    /** One cell for each of a header's words, empty where nothing stands below it; nothing if they do not line up. */
    Optional<List<String>> below(Words header) {
        List<String> cells = new ArrayList<>(Collections.nCopies(header.list.size(), ""));
        for (Word word : list) {
            int[] columns = IntStream.range(0, cells.size())
                    .filter(column -> word.start() < header.list.get(column).end()
                            && header.list.get(column).start() < word.end())
                    .toArray();
            if (columns.length != 1 || !cells.set(columns[0], word.text()).isEmpty()) {
                return Optional.empty();
            }
        }
        return Optional.of(cells);
    }
}
