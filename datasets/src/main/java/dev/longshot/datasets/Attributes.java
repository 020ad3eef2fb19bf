package dev.longshot.datasets;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** What an HDF5 or NetCDF file notes beside a variable. */
record Attributes(Map<String, Value> byName) {
    static final Attributes NONE = new Attributes(Map.of());

    sealed interface Value {}

    record Text(String text) implements Value {}

    record Numbers(NumberType type, double[] values) implements Value {
        static Numbers read(NumberType type, ByteBuffer bytes, int count) {
            return new Numbers(
                    type,
                    IntStream.range(0, count)
                            .mapToDouble(i -> type.get(bytes, i))
                            .toArray());
        }
    }

    /** Kept so that an attribute which cannot be understood is not taken for one that is absent. */
    record Opaque() implements Value {}

    Optional<Value> get(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    /** Empty if the attribute is absent or no text. */
    String text(String name) {
        return byName.get(name) instanceof Text found
                ? found.text().replace('\0', ' ').strip()
                : "";
    }
}
