package dev.longshot.datasets;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Evenly spaced indices along one axis. */
record Range(long start, long step, long count) {
    private static final String INDEX = "\\s*(-?\\d{1,18})?\\s*";
    private static final Pattern SLICE = Pattern.compile(INDEX + ":" + INDEX + "(?::\\s*([1-9]\\d{0,8})?\\s*)?");

    static Range all(long length) {
        return new Range(0, 1, length);
    }

    /** An index or a slice with a positive step, as NumPy reads it; nothing if it is neither, or selects nothing. */
    static Optional<Range> parse(String text, long length) {
        if (!text.isBlank() && text.matches(INDEX)) {
            long index = Long.parseLong(text.strip());
            return index < -length || index >= length
                    ? Optional.empty()
                    : Optional.of(new Range(Math.floorMod(index, length), 1, 1));
        }
        Matcher slice = SLICE.matcher(text);
        if (!slice.matches()) {
            return Optional.empty();
        }
        long start = bound(slice.group(1), 0, length);
        long stop = bound(slice.group(2), length, length);
        long step = slice.group(3) == null ? 1 : Long.parseLong(slice.group(3));
        return start < stop ? Optional.of(new Range(start, step, (stop - start - 1) / step + 1)) : Optional.empty();
    }

    private static long bound(@Nullable String written, long otherwise, long length) {
        long index = written == null ? otherwise : Long.parseLong(written);
        return index < 0 ? Math.max(0, length + index) : Math.min(length, index);
    }

    long index(long place) {
        return start + place * step;
    }

    /** One index in every so many, counted back from the last. */
    Range thinned(long stride) {
        return new Range(index((count - 1) % stride), step * stride, (count - 1) / stride + 1);
    }
}
