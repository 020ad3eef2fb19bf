package dev.longshot.pipeline;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.ToNumberPolicy;

/** Records as JSON, with their components' names in snake case. */
final class Json {
    private static final Gson GSON = new GsonBuilder()
            .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
            .serializeNulls()
            .serializeSpecialFloatingPointValues()
            .disableHtmlEscaping()
            .setObjectToNumberStrategy(ToNumberPolicy.LONG_OR_DOUBLE)
            .create();
    private static final Gson PRETTY = GSON.newBuilder().setPrettyPrinting().create();

    private Json() {}

    static String write(Object value) {
        return PRETTY.toJson(value) + "\n";
    }

    static String compact(Object value) {
        return GSON.toJson(value);
    }

    /** A part of a configuration. What looks like a number or a switch becomes one, unless it was quoted. */
    static JsonElement of(Yaml value) {
        if (value instanceof Yaml.Mapping mapping) {
            JsonObject object = new JsonObject();
            mapping.entries().forEach((name, entry) -> object.add(name, of(entry)));
            return object;
        }
        if (value instanceof Yaml.Sequence sequence) {
            JsonArray array = new JsonArray();
            sequence.items().forEach(item -> array.add(of(item)));
            return array;
        }
        if (!(value instanceof Yaml.Scalar scalar)) {
            return JsonNull.INSTANCE;
        }
        boolean typed =
                !scalar.quoted() && scalar.text().matches("true|false|-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d{1,3})?");
        return typed ? JsonParser.parseString(scalar.text()) : new JsonPrimitive(scalar.text());
    }

    /** As lists, maps and plain values. */
    static Object plain(JsonElement value) {
        return GSON.fromJson(value, Object.class);
    }

    static <T> T read(String text, Class<T> type) {
        return GSON.fromJson(text, type);
    }
}
