package dev.longshot.pipeline.internal.external;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.internal.math.Numbers;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A client of version 1.0 of the UM-Bridge protocol. The inputs fill the model's input vectors in their order. */
public final class UmBridge implements Evaluations.Attempt {
    private static final int MAX_REPLY = 64 << 20;
    private static final int QUOTED = 300;
    private static final double GREETING_SECONDS = 30;

    /**
     * @param index which of the model's outputs is wanted, or is the first of them, counted from 0 over all its vectors
     * @param config passed to the model as it stands
     */
    private record Settings(
            String url,
            Optional<String> model,
            JsonObject config,
            int index,
            Outputs outputs,
            double timeout,
            Key key) {}

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(10))
            .build();
    private final Settings settings;
    private final String model;
    private final int[] sizes;

    private UmBridge(Settings settings, int inputs) throws Protocol.Fault, IOException {
        this.settings = settings;
        JsonObject info = call("Info", null, GREETING_SECONDS);
        if (Protocol.number(field(info, "protocolVersion").toString().replace("\"", "")) != 1) {
            throw new Protocol.Fault(
                    "it speaks version " + info.get("protocolVersion") + " of the protocol, and not 1.0");
        }
        List<String> models = items(field(info, "models")).stream()
                .map(name -> name.isJsonPrimitive() ? name.getAsString() : name.toString())
                .toList();
        model = settings.model().orElse(models.size() == 1 ? models.get(0) : "");
        if (!models.contains(model)) {
            throw new Protocol.Fault("its models are " + models + "; name one in blackbox.model");
        }
        if (!(field(call("ModelInfo", request(false), GREETING_SECONDS), "support") instanceof JsonObject support)
                || !new JsonPrimitive(true).equals(support.get("Evaluate"))) {
            throw new Protocol.Fault("the model '" + model + "' does not support Evaluate");
        }
        sizes = sizes("InputSizes", "inputSizes");
        int outputs = Arrays.stream(sizes("OutputSizes", "outputSizes")).sum();
        int last = settings.index() + settings.outputs().count() - 1;
        if (Arrays.stream(sizes).sum() != inputs || last >= outputs) {
            throw new Protocol.Fault("the model '" + model + "' takes " + Arrays.toString(sizes) + " inputs and gives "
                    + outputs + " outputs, but the configuration has " + inputs + " inputs and wants output " + last);
        }
    }

    public static Evaluations.Source read(Section section, int inputs, Outputs outputs) {
        Kind<String> address = Kind.TEXT.where(
                "an address that starts with http:// or https://", text -> text.matches("https?://[^\\s/]+\\S*"));
        String url = section.required("url", address).replaceFirst("/+$", "");
        section.key("url").blame(() -> HttpRequest.newBuilder(URI.create(url)));
        Optional<String> model = section.optional("model", Kind.TEXT);
        JsonObject config = section.json("config");
        int index = section.get("index", Kind.count(0, 1_000_000), 0);
        double timeout = section.get("timeout", Kind.POSITIVE, 7 * 86_400.0);
        Settings settings = new Settings(url, model, config, index, outputs, timeout, section.key("url"));
        String fingerprint = outputs.mark(Hashes.ofValues(url, model.orElse(""), config, index));
        int retries = section.get("retries", Kind.count(0, 10), 2);
        int parallel = Evaluations.parallel(section);
        return new Evaluations.Source(
                () -> connect(settings, inputs), fingerprint, retries, parallel, "", "", Evaluations.replays(section));
    }

    private static UmBridge connect(Settings settings, int inputs) {
        try {
            return new UmBridge(settings, inputs);
        } catch (Protocol.Fault fault) {
            throw settings.key.error("the server cannot be used: " + fault.getMessage());
        } catch (IOException e) {
            String cause = e.getClass().getSimpleName().replace("Exception", " failure");
            throw settings.key.error("no server answers at " + settings.url + " (" + cause + "); is it running?");
        }
    }

    @Override
    public double[] outputs(double[] inputs, Seed seed, Path folder) throws Protocol.Fault, IOException {
        JsonArray vectors = new JsonArray();
        int next = 0;
        for (int size : sizes) {
            JsonArray vector = new JsonArray();
            Arrays.stream(inputs, next, next + size).forEach(vector::add);
            vectors.add(vector);
            next += size;
        }
        JsonObject request = request(true);
        request.add("input", vectors);
        List<JsonElement> values = items(field(call("Evaluate", request, settings.timeout()), "output")).stream()
                .flatMap(vector -> items(vector).stream())
                .toList();
        // Servers write a bare nan, inf or null for a value that JSON cannot hold.
        List<String> said = IntStream.range(
                        settings.index(), settings.index() + settings.outputs().count())
                .mapToObj(index -> index < values.size() ? values.get(index).toString() : "missing")
                .toList();
        double[] output = settings.outputs()
                .kept(said.stream().mapToDouble(Protocol::number).toArray());
        if (!Double.isFinite(settings.outputs().output(output))) {
            throw new Protocol.Fault("its output was " + StringUtils.abbreviate(String.join(", ", said), QUOTED));
        }
        return output;
    }

    private JsonObject request(boolean configured) {
        JsonObject request = new JsonObject();
        request.addProperty("name", model);
        if (configured) {
            request.add("config", settings.config());
        }
        return request;
    }

    private int[] sizes(String call, String name) throws Protocol.Fault, IOException {
        return items(field(call(call, request(true), GREETING_SECONDS), name)).stream()
                .mapToInt(size -> (int) Math.max(0, Protocol.number(size.toString())))
                .toArray();
    }

    private JsonObject call(String name, @Nullable JsonObject body, double seconds) throws Protocol.Fault, IOException {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(settings.url() + "/" + name))
                .timeout(Duration.ofMillis(1 + (long) (1_000 * seconds)));
        if (body != null) {
            request.header("Content-Type", "application/json")
                    .POST(HttpRequest.BodyPublishers.ofString(body.toString()));
        }
        String text = "";
        try {
            HttpResponse<InputStream> response =
                    client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
            try (InputStream in = response.body()) {
                text = new String(in.readNBytes(MAX_REPLY), StandardCharsets.UTF_8);
            }
            // Replies are not always labelled as JSON, and a model's own exception comes in no fixed form.
            if (response.statusCode() == 200
                    && JsonParser.parseString(text) instanceof JsonObject reply
                    && !reply.has("error")) {
                return reply;
            }
            throw new Protocol.Fault(
                    name + " gave status " + response.statusCode() + ": " + StringUtils.abbreviate(text, QUOTED));
        } catch (JsonParseException e) {
            throw new Protocol.Fault(name + " did not give JSON: " + StringUtils.abbreviate(text, QUOTED));
        } catch (HttpConnectTimeoutException unreachable) {
            throw unreachable;
        } catch (HttpTimeoutException e) {
            throw new Protocol.Fault(name + " took over " + Numbers.brief(seconds) + " s");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("Longshot was interrupted", e);
        }
    }

    private static JsonElement field(JsonObject reply, String name) throws Protocol.Fault {
        if (!reply.has(name)) {
            throw new Protocol.Fault(
                    "its reply has no '" + name + "': " + StringUtils.abbreviate(reply.toString(), QUOTED));
        }
        return reply.get(name);
    }

    private static List<JsonElement> items(JsonElement value) {
        return value instanceof JsonArray array ? array.asList() : List.of(value);
    }
}
