package dev.longshot.pipeline.internal.support;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.ToNumberPolicy;
import dev.longshot.sampling.Estimate;

/** Records as JSON, with their components' names in snake case. */
public final class Json {
    private static final Gson GSON = new GsonBuilder()
            .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
            .registerTypeAdapter(Estimate.class, new EstimateJson())
            .serializeNulls()
            .serializeSpecialFloatingPointValues()
            .disableHtmlEscaping()
            .setObjectToNumberStrategy(ToNumberPolicy.LONG_OR_DOUBLE)
            .create();
    private static final Gson PRETTY = GSON.newBuilder().setPrettyPrinting().create();

    private Json() {}

    public static String write(Object value) {
        return PRETTY.toJson(value) + "\n";
    }

    public static String compact(Object value) {
        return GSON.toJson(value);
    }

    public static JsonElement tree(Object value) {
        return GSON.toJsonTree(value);
    }

    /** As lists, maps and plain values. */
    public static Object plain(JsonElement value) {
        return GSON.fromJson(value, Object.class);
    }

    public static <T> T read(String text, Class<T> type) {
        return GSON.fromJson(text, type);
    }
}
