package dev.longshot.pipeline.internal.support;

import com.google.gson.JsonDeserializationContext;
import com.google.gson.JsonDeserializer;
import com.google.gson.JsonElement;
import com.google.gson.JsonSerializationContext;
import com.google.gson.JsonSerializer;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import java.lang.reflect.Type;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An estimate as a stage stores it: its components, and its doubts' codes. */
final class EstimateJson implements JsonSerializer<Estimate>, JsonDeserializer<Estimate> {
    /** @param doubtCodes absent in what the releases stored */
    private record Stored(
            double threshold,
            double probability,
            double standardError,
            double lower,
            double upper,
            List<String> doubts,
            @Nullable List<String> doubtCodes) {}

    @Override
    public JsonElement serialize(Estimate own, Type type, JsonSerializationContext context) {
        return context.serialize(new Stored(
                own.threshold(),
                own.probability(),
                own.standardError(),
                own.lower(),
                own.upper(),
                own.doubts(),
                own.doubtCodes()));
    }

    @Override
    public Estimate deserialize(JsonElement json, Type type, JsonDeserializationContext context) {
        Stored own = context.deserialize(json, Stored.class);
        List<String> codes = own.doubtCodes;
        List<String> doubts = codes == null
                ? own.doubts
                : new Doubts(IntStream.range(0, codes.size())
                        .mapToObj(i -> new Doubt(codes.get(i), own.doubts.get(i)))
                        .toList());
        return new Estimate(own.threshold, own.probability, own.standardError, own.lower, own.upper, doubts);
    }
}
