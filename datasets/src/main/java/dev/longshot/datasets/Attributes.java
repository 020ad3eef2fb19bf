package dev.longshot.datasets;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;

/** What an HDF5 or NetCDF file notes beside a variable. */
record Attributes(Map<String, Value> byName) {
    static final Attributes NONE = new Attributes(Map.of());

    sealed interface Value {}

    /** Empty for an attribute that cannot be understood, which must not be taken for one that is absent. */
    record Text(String text) implements Value {}

    record Numbers(NumberType type, double[] values) implements Value {
        static Numbers read(NumberType type, ByteBuffer bytes, int count) {
            double[] values = new double[count];
            Arrays.setAll(values, i -> type.get(bytes, i));
            return new Numbers(type, values);
        }
    }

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
