package dev.longshot.pipeline.internal.along;

import dev.longshot.datasets.StateFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.state.FieldFiles;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.internal.along.Control;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.plan.Lazy;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The {@code control} section: plain runs that the user already has. */
public record ControlConfig(InputFile file, Control control) {

    public static Optional<ControlConfig> read(Config config) {
        if (!config.root().has("control")) {
            return Optional.empty();
        }
        Section section = config.root().section("control").knowing("file", "array", "dt", "start");
        ArraySimulator system = config.system().simulator();
        if (config.system().opaque()) {
            throw config.root()
                    .key("control")
                    .error("its states are arrays, and this program keeps its own in restart files; leave it out");
        }
        InputFile file = section.file("file")
                .orElseThrow(() -> section.key("file").error("this is missing; give the file of the run's states"));
        Optional<String> array = section.optional("array", Kind.TEXT);
        int stride = Control.stride(section.required("dt", Kind.POSITIVE), system, section.key("dt"));
        Supplier<List<List<double[]>>> runs = Lazy.of(() -> file.read(path -> FieldFiles.of(system)
                .map(fields -> fields.runs(path, array.orElse(null), true))
                .orElseGet(() -> Views.ofRuns(StateFile.runs(path, array.orElse(null), system.dimension())))));
        boolean starts = section.get("start", Kind.SWITCH, false);
        return Optional.of(new ControlConfig(
                file, new Control(runs, stride, starts, Hashes.ofValues(file.sha256(), array.orElse("")), file.key())));
    }
}
