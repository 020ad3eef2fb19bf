package dev.longshot.pipeline.internal.store;

import dev.longshot.datasets.Npz;
import dev.longshot.sampling.internal.plan.Stage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Ends a plan at the first stage that its folder does not hold, so that a run can be looked for without being made. */
public class MissingStage extends RuntimeException implements StageStore.Runner {
    private static final long serialVersionUID = 1;

    private final transient List<Stage<?>> stages = new ArrayList<>();

    @Override
    public final <T> Npz run(Stage<T> stage, List<Path> earlier, Path file) {
        return salvage(stage);
    }

    @Override
    public final <T> Npz salvage(Stage<T> stage) {
        stages.add(stage);
        throw this;
    }

    /** The one at which the plan ended. */
    public final Stage<?> stage() {
        return stages.get(0);
    }
}
