package dev.longshot.pipeline;

import java.util.List;
import java.util.Map;

/** A parsed YAML value that remembers where it was written. */
sealed interface Yaml {
    Origin origin();

    record Scalar(String text, boolean quoted, Origin origin) implements Yaml {}

    record Sequence(List<Yaml> items, Origin origin) implements Yaml {}

    record Mapping(Map<String, Yaml> entries, Origin origin) implements Yaml {}

    /** A key with nothing after it, or with {@code null}: the same as leaving it out. */
    record Nothing(Origin origin) implements Yaml {}
}
