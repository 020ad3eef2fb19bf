package dev.longshot.pipeline.internal.run;

import com.google.gson.JsonObject;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.ResolvedConfig;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.settings.Yaml;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.internal.emulation.Emulation;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * The section {@code sweep}: one setting, and the values at which the job is run.
 *
 * @param setting its dotted name
 * @param values as they were written
 */
public record Sweep(String setting, List<String> values, Key key) {
    public static final String KEY = "sweep";

    /** The stages that only tune a method, and so cannot bias the answer at another value: how clones part, and trained scores and emulators. */
    public static final Set<String> LENT = Set.of("parting", "committor", "coordinate", Emulation.TRAINING);

    private static final int MOST_VALUES = 100;

    /** What was learned serves a value that differs by no more than this share. */
    private static final double NEAR = 0.25;

    /** That of a configuration, if it has one. */
    public static Optional<Sweep> of(Source source) {
        Yaml.Mapping yaml = source.parse();
        return DesignConfig.describes(yaml)
                ? Optional.empty()
                : read(new Section(yaml, new ResolvedConfig(), note -> {}, source.named()));
    }

    /** The same from the sections of a system's configuration. */
    static Optional<Sweep> read(Section root) {
        if (!root.has(KEY)) {
            return Optional.empty();
        }
        Section section = root.section(KEY);
        String prefix = "";
        while (section.names().size() == 1 && section.nested(section.names().get(0))) {
            prefix += section.names().get(0) + ".";
            section = section.section(section.names().get(0));
        }
        if (section.names().size() != 1) {
            throw root.key(KEY).error("give one setting and its values, as in {system.forcing: [8, 8.2]}");
        }
        String name = section.names().get(0);
        Key key = section.key(name);
        section.list(name, Kind.NUMBER);
        List<String> values = section.list(name, Kind.TEXT);
        if (!(prefix + name).matches("(system|event)(\\.[^.=\\s]+)+") || (prefix + name).equals("event.thresholds")) {
            throw key.error(
                    "there is no setting '" + prefix + name
                            + "' that can be swept; name a number under system or event, as in system.forcing or system.parameters.rate");
        }
        if ((prefix + name).startsWith("system.parameters.")
                && !root.section("system")
                        .section("parameters")
                        .has(StringUtils.substringAfterLast(prefix + name, "."))) {
            throw key.error("there is no setting '" + prefix + name + "'; the system has no such parameter");
        }
        if (values.size() < 2 || values.size() > MOST_VALUES) {
            throw key.error("give from 2 to " + MOST_VALUES + " values");
        }
        return Optional.of(new Sweep(prefix + name, values, key));
    }

    /** The configuration at one value. */
    public Source at(Source source, int index) {
        return source.with(setting + "=" + values.get(index));
    }

    public double number(int index) {
        return Kind.NUMBER
                .parser()
                .apply(new Yaml.Scalar(values.get(index), false, key.origin()))
                .orElseThrow();
    }

    /** Whether what was learned at the value before serves this one. */
    public boolean follows(int index) {
        return index > 0
                && setting.startsWith("system.")
                && Math.abs(number(index) - number(index - 1)) <= NEAR * Math.abs(number(index - 1));
    }

    /** Refuses it before any work, if the configuration is not valid at every value. */
    public void check(Source source) {
        for (int index = 0; index < values.size(); index++) {
            try {
                SystemJob.open(
                        at(source, index), note -> {}, job -> job.config().close(), design -> {});
            } catch (BadInputException e) {
                String problem = String.valueOf(e.getMessage());
                throw problem.contains("--set")
                        ? key.error("the value " + values.get(index) + " cannot be given to " + setting + ": "
                                + problem.replaceFirst("^--set[^ ]* ", ""))
                        : e;
            }
        }
    }

    /** Where one value's run is. */
    public static Path folder(Path whole, int index) {
        return whole.resolve(KEY).resolve(String.valueOf(index + 1));
    }

    /** The settings that repeat it. What was chosen for the first value is left to be chosen for each. */
    public String configuration(ResolvedConfig first, Source whole) {
        JsonObject written = new Section(whole.parse(), new ResolvedConfig(), note -> {}, whole.named())
                .written()
                .getAsJsonObject();
        ResolvedConfig all = first.without("estimator");
        Optional.ofNullable(written.get("estimator"))
                .ifPresent(estimator -> all.set("estimator", Json.plain(estimator)));
        all.set(
                KEY,
                Map.of(
                        setting,
                        IntStream.range(0, values.size()).mapToObj(this::number).toList()));
        return all.yaml();
    }
}
