package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.net.httpserver.HttpServer;
import dev.longshot.pipeline.internal.design.DesignJson;
import dev.longshot.pipeline.internal.support.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnBlackBoxTest {
    /** P(load/depth² ≥ 250) in the templates, by quadrature over the depth. */
    private static final double EXACT = IntStream.rangeClosed(-800, 800)
            .mapToDouble(i -> i / 100.0)
            .map(z -> 0.01
                    * NormalDistribution.of(0, 1).density(z)
                    * NormalDistribution.of(Math.log(10) - Math.log(1.04) / 2, Math.sqrt(Math.log(1.04)))
                            .survivalProbability(Math.log(250 * Math.pow(0.3 + 0.01 * z, 2))))
            .sum();

    @TempDir
    Path folder;

    private Shell.Reply run(String command, String template, String... options) throws IOException {
        if (!Files.exists(folder.resolve(template + ".yaml"))) {
            Shell.call("init", template, "--out", folder.toString()).succeeded();
        }
        return new Shell(folder).run(command, Files.readString(folder.resolve(template + ".yaml")), options);
    }

    private DesignJson result() throws IOException {
        return Json.read(new Shell(folder).read("result.json"), DesignJson.class);
    }

    @Test
    void aDesignThatGrowsRepeatsOnlyItsRecordedRuns() throws IOException {
        run("check", "command").succeeded();
        Path script = folder.resolve("experiment.py");
        Files.writeString(
                script,
                Files.readString(script)
                        .replace(
                                "import sys\n",
                                "import sys\nprint('starting')\nopen(sys.argv[0] + '.log', 'a').write(open('inputs.csv').readline())\n"));
        run("run", "command", "--set", "design.iterations=10").succeeded();
        run("run", "command").succeeded();
        // One ordinary run, the furthest, and perhaps those with each input's extremes.
        List<String> calls = Files.readAllLines(folder.resolve("experiment.py.log"));
        assertEquals(Collections.nCopies(calls.size(), "load,depth"), calls);
        assertTrue(calls.size() >= 30 + 2 && calls.size() <= 30 + 6, calls::toString);
        // The sampling error is 1%.
        assertEquals(1, result().estimates().get(0).probability() / EXACT, 0.06);

        Files.writeString(script, "import sys\nsys.exit('no licence')\n");
        Shell.Reply reply = run("run", "command");
        assertEquals(1, reply.code());
        assertTrue(
                reply.err().contains("no run of the black box has succeeded")
                        && reply.err().contains("exit code 1")
                        && reply.err().contains("no licence"),
                reply.err());
        run("suggest", "design").succeeded();
    }

    @Test
    void aServerIsAskedAndItsFailuresAreCounted() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        Map<String, String> fixed = Map.of(
                "/Info",
                "{\"protocolVersion\": 1.0, \"models\": [\"forward\"]}",
                "/ModelInfo",
                "{\"support\": {\"Evaluate\": true}}",
                "/InputSizes",
                "{\"inputSizes\": [1, 1]}",
                "/OutputSizes",
                "{\"outputSizes\": [2]}");
        List<String> faults = List.of(
                "{\"output\": [[0, nan]]}",
                "{\"output\": [[0, inf]]}",
                "{\"output\": [[0, null]]}",
                "<html>Traceback</html>");
        AtomicInteger calls = new AtomicInteger();
        server.createContext("/", exchange -> {
            String reply = fixed.get(exchange.getRequestURI().getPath());
            if (reply == null) {
                JsonObject request = JsonParser.parseString(
                                new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8))
                        .getAsJsonObject();
                double[] x = request.getAsJsonArray("input").asList().stream()
                        .mapToDouble(JsonElement::getAsDouble)
                        .toArray();
                int fault = calls.getAndIncrement() - 2;
                reply = !request.get("config").toString().equals("{\"level\":1,\"tag\":\"2\"}")
                        ? "{}"
                        : fault >= 0 && fault < faults.size()
                                ? faults.get(fault)
                                : "{\"output\": [[0, " + x[0] / (x[1] * x[1]) + "]]}";
            }
            exchange.sendResponseHeaders(reply.startsWith("<") ? 500 : 200, reply.length());
            exchange.getResponseBody().write(reply.getBytes(StandardCharsets.UTF_8));
            exchange.close();
        });
        server.start();
        try {
            String url = "blackbox.url=http://127.0.0.1:" + server.getAddress().getPort();
            run("check", "umbridge").refused("an address that starts with http://");
            run("check", "umbridge", "--set", url, "--set", "blackbox.model=other")
                    .refused("its models are [forward]");
            run("check", "umbridge", "--set", url, "--set", "blackbox.index=2").refused("gives 2 outputs");
            run(
                            "run",
                            "umbridge",
                            "--set",
                            url,
                            "--set",
                            "blackbox.index=1",
                            "--set",
                            "blackbox.retries=0",
                            "--set",
                            "blackbox.config={level: 1, tag: '2'}",
                            "--threads",
                            "1")
                    .succeeded();
            assertEquals(new DesignJson.Counts(26, 0, 4), result().runs());
            assertEquals(1, result().estimates().get(0).probability() / EXACT, 0.06);
        } finally {
            server.stop(0);
        }
    }
}
