package dev.longshot.pipeline.internal.run;

import dev.longshot.pipeline.internal.choice.ChosenMethod;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.EmulatorConfig;
import dev.longshot.pipeline.internal.density.DensityMethod;
import dev.longshot.pipeline.internal.direct.MonteCarloMethod;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.splitting.SplittingMethod;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.particles.PopulationCandidate;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Segmented;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads {@code estimator.type}. The library lists the methods, and only those with keys of their own at the horizon are named here. */
final class Methods {
    private static final List<Method.Type> TYPES =
            List.of(SplittingMethod.TYPE, MonteCarloMethod.TYPE, DensityMethod.INSTANTON, DensityMethod.HYBRID);

    private Methods() {}

    /** Reads the {@code estimator} section, and refuses whatever no one has asked for. */
    static Method read(Config config) {
        Section section = config.root()
                .section("estimator")
                .knowing(Stream.concat(
                                Stream.of("type", "particles", "replicates", "budget", "checks", "tilt"),
                                TYPES.stream().flatMap(type -> type.keys().stream()))
                        .distinct()
                        .toArray(String[]::new));

        boolean splitting = Stream.concat(Stream.of("particles", "replicates"), SplittingMethod.TYPE.keys().stream())
                .anyMatch(section::has);
        boolean controlled = config.root().has("control");
        boolean emulated = config.emulator().isPresent();
        boolean jobs = config.system().simulator() instanceof Segmented;
        String name = section.get(
                "type",
                Kind.oneOf(Candidates.types().toArray(String[]::new)),
                section.has("tilt") || (splitting && (controlled || emulated || jobs))
                        ? PopulationCandidate.TYPE
                        : splitting ? SplittingPlan.TYPE : Request.AUTO);
        if ((controlled || emulated)
                && !List.of(Request.AUTO, PopulationCandidate.TYPE).contains(name)) {
            throw config.root()
                    .key(controlled ? "control" : EmulatorConfig.KEY)
                    .error((controlled ? "a control run serves" : "an emulator steers") + " one population, and not "
                            + name + "; leave it or estimator.type out");
        }
        if (jobs
                && (controlled
                        || !List.of(Request.AUTO, PopulationCandidate.TYPE).contains(name))) {
            throw controlled
                    ? config.root()
                            .key("control")
                            .error("a control run needs states that are arrays, and jobs have restart files")
                    : section.key("type")
                            .error("batch jobs are run by one population, and not by " + name
                                    + "; leave this key out, or give population");
        }
        // A method that cannot serve is refused before its settings are looked at.
        ProblemKind kind = Candidates.pose(
                        config.estimation(Stages.inMemory(Workers.of(1)), Optional.empty()),
                        Request.of(Effort.of(Budget.USUAL, section.key("budget")), name),
                        config.path(),
                        PathOptions.CHOSEN,
                        section.key("type"))
                .kind();
        Method method = TYPES.stream()
                .filter(type -> kind == ProblemKind.HORIZON && type.name().equals(name))
                .findFirst()
                .map(type -> type.reader().apply(config, section))
                .orElseGet(() -> ChosenMethod.read(config, section, name, kind));
        section.finish(
                "to an estimator of type " + name + (config.path().isPresent() ? " for an event along the path" : ""),
                section.overridden("type") || section.overridden("interacting"));
        config.root()
                .finish(
                        config.root().has("restorer")
                                ? "to these clones and models"
                                : "unless estimator.cloning.type is gan",
                        section.overridden("type")
                                || section.overridden("cloning")
                                || section.section("cloning").overridden("type"));
        return method;
    }
}
