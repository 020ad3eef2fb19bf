package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.emulation.Emulated;
import dev.longshot.sampling.internal.plan.TailResult;
import java.util.List;
import java.util.Optional;

/**
 * What was found of an event along the path.
 *
 * @param timings one for each level
 * @param plainSteps those of a plain run, on average; a gain is measured by them
 */
public record PathResult(
        TailResult tail,
        List<Timing> timings,
        List<PathSummary.Path> paths,
        double plainSteps,
        Optional<Emulated> emulated) {}
