package dev.longshot.pipeline;

import dev.longshot.models.gan.Backend;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that may run for hours: its options, and the {@link Execution} that they ask for. */
abstract class LongCommand extends ConfigCommand {
    private static final Pattern WITH_UNIT = Pattern.compile("(\\d{1,12}(?:\\.\\d+)?)\\s*(s|m|min|h|d|)");
    private static final Pattern CLOCK = Pattern.compile("(?:(\\d{1,4})-)?(\\d{1,6}):([0-5]\\d):([0-5]\\d)");

    private final Stop stop;

    @Option(
            names = "--max-time",
            paramLabel = "TIME",
            description =
                    "Stops cleanly after this long: 90 (seconds), 30m, 12h, 2d or 11:50:00. The same command goes on.")
    private @Nullable String maxTime;

    @Option(
            names = "--checkpoint-every",
            paramLabel = "TIME",
            description = "How often a long replicate or a training saves its state (default: 30s).")
    private @Nullable String every;

    @Option(
            names = "--spark",
            paramLabel = "URL",
            description =
                    "Runs tasks on Apache Spark: local[4], spark://host:7077 and so on. Results do not depend on it.")
    private @Nullable String spark;

    LongCommand(Terminal terminal, Stop stop) {
        super(terminal);
        this.stop = stop;
    }

    /** @param training whether the stages are those of {@code train} */
    final void carryOut(Config config, boolean training, Consumer<Execution> work) {
        config.model().ifPresent(model -> terminal().note("Networks: " + Backend.start()));
        config.checkFiles();
        carryOut(Optional.of(config.system()), training, work);
    }

    /** For a design. */
    final void carryOut(Consumer<Execution> work) {
        carryOut(Optional.empty(), false, work);
    }

    private void carryOut(Optional<SystemConfig> system, boolean training, Consumer<Execution> work) {
        Optional<Double> interval = Optional.ofNullable(every).map(text -> seconds("--checkpoint-every", text));
        double limit = maxTime == null ? Double.POSITIVE_INFINITY : seconds("--max-time", maxTime);
        RunFolder folder = folder();
        // spark-submit names its master in this property.
        Optional<Dispatcher> cluster = Optional.ofNullable(spark == null ? System.getProperty("spark.master") : spark)
                .map(url -> new Dispatcher(
                        Cluster.connect(url, "Longshot " + name()),
                        source(),
                        training,
                        system.filter(SystemConfig::vectorised).isPresent(),
                        stop,
                        terminal()));
        try {
            stop.heed(limit);
            work.accept(new Execution(
                    folder,
                    workers(),
                    stop,
                    interval,
                    system.map(SystemConfig::simulator)
                            .filter(RestartProcess.class::isInstance)
                            .map(RestartProcess.class::cast),
                    cluster));
        } finally {
            cluster.ifPresent(Dispatcher::close);
        }
    }

    static double seconds(String option, String text) {
        Matcher plain = WITH_UNIT.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (plain.matches()) {
            return Double.parseDouble(plain.group(1))
                    * switch (plain.group(2)) {
                        case "m", "min" -> 60;
                        case "h" -> 3_600;
                        case "d" -> 86_400;
                        default -> 1;
                    };
        }
        Matcher clock = CLOCK.matcher(text.strip());
        if (!clock.matches()) {
            throw new BadInputException(option
                    + ": expected a time such as 90 (seconds), 30m, 12h, 2d or 11:50:00, but found '" + text + "'");
        }
        return 86_400 * Double.parseDouble(Objects.requireNonNullElse(clock.group(1), "0"))
                + 3_600 * Double.parseDouble(clock.group(2))
                + 60 * Double.parseDouble(clock.group(3))
                + Double.parseDouble(clock.group(4));
    }
}
