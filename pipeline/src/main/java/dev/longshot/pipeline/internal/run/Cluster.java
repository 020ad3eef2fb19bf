package dev.longshot.pipeline.internal.run;

import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.OptionalPart;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Other machines that can run a {@link Replay}. The one on Spark is in a jar of its own, which is loaded only when asked for. */
public interface Cluster extends AutoCloseable {
    /** The cores that it has now; more may come. */
    int cores();

    /** Sends a file to every machine that will need it. A name is sent once. */
    void broadcast(String name, Path file);

    /**
     * Starts one task for each share. Every reply, or one for the failure of them all, is passed on from any thread.
     *
     * @return what cancels the tasks
     */
    Runnable submit(TaskRequest order, List<TaskRequest.Share> shares, Consumer<TaskRequest.Reply> replies);

    @Override
    void close();

    static Cluster connect(String url, String name) {
        if (!url.matches("local(\\[(\\*|[1-9]\\d*)(, *\\d+)?]|-cluster\\[[\\d, ]+])?|yarn|(spark|k8s)://\\S+:\\d+")) {
            throw new BadInputException(
                    "--spark: expected a master such as local[4] or spark://host:7077, but found '" + url + "'");
        }
        try {
            return Class.forName("dev.longshot.pipeline.internal.run.SparkCluster")
                    .asSubclass(Cluster.class)
                    .getDeclaredConstructor(String.class, String.class)
                    .newInstance(url, name);
        } catch (InvocationTargetException e) {
            String cause = firstLine(ExceptionUtils.getRootCause(e));
            throw new IllegalStateException(
                    "Spark could not be started on " + url + "; is that master running? The cause: " + cause, e);
        } catch (ReflectiveOperationException | NoClassDefFoundError absent) {
            throw new BadInputException("--spark: Spark does not come with Longshot; " + OptionalPart.SPARK.mend());
        }
    }

    /** Spark's messages go on with stack traces. */
    static String firstLine(Throwable failure) {
        return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    }
}
