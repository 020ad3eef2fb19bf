package dev.longshot.pipeline.internal.run;

import dev.longshot.pipeline.internal.support.Resources;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.SimpleFutureAction;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkFiles;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import scala.Function1;
import scala.collection.Iterator;
import scala.concurrent.ExecutionContext;
import scala.jdk.javaapi.CollectionConverters;
import scala.runtime.BoxedUnit;

/** A cluster on Apache Spark. Each share is one task, and Spark runs it again if its worker is lost. */
final class SparkCluster implements Cluster {
    /** No array holds more than 2 GB, so a file travels in pieces. */
    private static final int PIECE = 1 << 26;

    private static final String STANDALONE = "spark://";
    private static final int CONNECT_MILLIS = 10_000;

    private final JavaSparkContext spark;
    private final Map<String, Broadcast<byte[][]>> files = new ConcurrentHashMap<>();

    /** What a task does, with the files that it may need. */
    private record Work(TaskRequest order, Map<String, Broadcast<byte[][]>> files)
            implements Function1<Iterator<TaskRequest.Share>, TaskRequest.Reply>, Serializable {
        @Override
        public TaskRequest.Reply apply(Iterator<TaskRequest.Share> shares) {
            Replay.Broadcasts broadcasts = (name, out) -> {
                for (byte[] piece : Objects.requireNonNull(files.get(name)).value()) {
                    out.write(piece);
                }
            };
            return Replay.serve(order, shares.next(), broadcasts, Path.of(SparkFiles.getRootDirectory()));
        }
    }

    /** Whatever spark-submit or a {@code -Dspark…} flag has set stays as it is. */
    SparkCluster(String url, String name) {
        if (url.startsWith(STANDALONE)
                && Arrays.stream(url.substring(STANDALONE.length()).split(",")).noneMatch(SparkCluster::answers)) {
            throw new IllegalStateException("nothing answers at that address");
        }
        SparkConf settings = new SparkConf()
                .setMaster(url)
                .setIfMissing("spark.app.name", name)
                .setIfMissing("spark.ui.enabled", "false")
                .setIfMissing("spark.ui.showConsoleProgress", "false")
                .setIfMissing("spark.driver.maxResultSize", "0")
                .setIfMissing(
                        "spark.executor.defaultJavaOptions",
                        "--add-modules=jdk.incubator.vector -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0 -XX:ObjectAlignmentInBytes=64")
                .setExecutorEnv("OMP_NUM_THREADS", "1");
        if (url.startsWith("local")) {
            settings.setIfMissing("spark.driver.host", "127.0.0.1");
        }
        if (!url.matches("local(\\[.*)?") && !settings.contains("spark.executor.extraClassPath")) {
            Stream<String> given = Arrays.stream(StringUtils.split(settings.get("spark.jars", ""), ','));
            settings.setJars(Stream.concat(given, jars()).toArray(String[]::new));
        }
        spark = new JavaSparkContext(settings);
    }

    @Override
    public int cores() {
        return running().isLocal() || spark.sc().statusTracker().getExecutorInfos().length > 1
                ? spark.defaultParallelism()
                : 0;
    }

    @Override
    public void broadcast(String name, Path file) {
        files.computeIfAbsent(name, absent -> running().broadcast(pieces(file)));
    }

    @Override
    public Runnable submit(TaskRequest order, List<TaskRequest.Share> shares, Consumer<TaskRequest.Reply> replies) {
        Map<String, Broadcast<byte[][]>> needed = new HashMap<>(files);
        needed.keySet().retainAll(order.files());
        SimpleFutureAction<BoxedUnit> job = running()
                .sc()
                .submitJob(
                        spark.parallelize(shares, shares.size()).rdd(),
                        new Work(order, needed),
                        CollectionConverters.asScala(IntStream.range(0, shares.size())
                                        .mapToObj(i -> (Object) i)
                                        .toList())
                                .toList(),
                        (index, reply) -> {
                            replies.accept(reply);
                            return BoxedUnit.UNIT;
                        },
                        () -> BoxedUnit.UNIT);
        job.onComplete(
                outcome -> {
                    if (outcome.isFailure()) {
                        String message = "the tasks were lost: "
                                + Cluster.firstLine(outcome.failed().get());
                        replies.accept(new TaskRequest.Reply.Failed(TaskRequest.Fault.OTHER, message));
                    }
                    return BoxedUnit.UNIT;
                },
                ExecutionContext.global());
        return () -> {
            if (!job.isCompleted()) {
                job.cancel();
            }
        };
    }

    @Override
    public void close() {
        spark.close();
    }

    private JavaSparkContext running() {
        if (spark.sc().isStopped()) {
            throw new IllegalStateException(
                    "Spark has ended this run, or its master does not answer. The finished work is kept, and the same command goes on from it");
        }
        return spark;
    }

    /** Spark itself waits for a minute, and then does not say why it gave up. */
    private static boolean answers(String master) {
        URI address = URI.create(STANDALONE + master);
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(address.getHost(), address.getPort()), CONNECT_MILLIS);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    /** Longshot's own jars and its libraries, which the workers need not have. */
    private static Stream<String> jars() {
        File main = Resources.jarOf(Cluster.class).toFile();
        File[] libraries = new File(main.getParentFile(), "lib").listFiles((folder, name) -> name.endsWith(".jar"));
        return Stream.concat(
                        Stream.of(main, Resources.jarOf(SparkCluster.class).toFile()),
                        Arrays.stream(Objects.requireNonNullElse(libraries, new File[0])))
                .map(jar -> jar.toURI().toString());
    }

    private static byte[][] pieces(Path file) {
        List<byte[]> pieces = new ArrayList<>();
        try (InputStream in = Files.newInputStream(file)) {
            for (byte[] piece = in.readNBytes(PIECE); piece.length > 0; piece = in.readNBytes(PIECE)) {
                pieces.add(piece);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("could not read " + file + ", to send it to the workers", e);
        }
        return pieces.toArray(byte[][]::new);
    }
}
