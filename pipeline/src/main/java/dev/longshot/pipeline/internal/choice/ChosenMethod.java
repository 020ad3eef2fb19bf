package dev.longshot.pipeline.internal.choice;

import dev.longshot.pipeline.internal.along.ControlConfig;
import dev.longshot.pipeline.internal.along.PathConfig;
import dev.longshot.pipeline.internal.along.PathReport;
import dev.longshot.pipeline.internal.along.PopulationConfig;
import dev.longshot.pipeline.internal.config.BudgetConfig;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.EmulatorConfig;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.splitting.RehearsalConfig;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.internal.along.Control;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.along.PathProblem;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.particles.PopulationCandidate;
import dev.longshot.sampling.internal.particles.PopulationPlan;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** {@code estimator.type: auto}, and every method that the selector runs by name. */
public record ChosenMethod(
        Config config,
        Request request,
        PathOptions options,
        Key type,
        Optional<InputFile> control,
        Optional<RehearsalConfig> rehearsal)
        implements Method {
    /** Reads its keys, for the kind of problem that this method sees. */
    public static Method read(Config written, Section section, String type, ProblemKind kind) {
        Config config =
                List.of(Request.AUTO, PopulationCandidate.TYPE).contains(type) ? written.withOwnEmulator() : written;
        Optional<ControlConfig> given = ControlConfig.read(config);
        Optional<Control> control = given.map(ControlConfig::control);
        Effort effort;
        PathOptions options;
        Optional<RehearsalConfig> rehearsal = Optional.empty();
        if (type.equals(PopulationCandidate.TYPE)) {
            PopulationConfig population = PopulationConfig.read(config, section, control);
            effort = population.effort();
            options = population.options();
            rehearsal = population.rehearsal();
        } else {
            effort = effort(section, type);
            options = kind == ProblemKind.PATH && control.isEmpty()
                    ? PathConfig.read(config, section, type, effort)
                    : PathOptions.of(control);
        }
        Request request = new Request(
                effort, Request.of(effort, type).method(), type.equals(Request.AUTO) || BudgetConfig.checked(section));
        return new ChosenMethod(
                config,
                request,
                options.with(config.emulator().map(EmulatorConfig::emulation)),
                section.key("type"),
                given.map(ControlConfig::file),
                rehearsal);
    }

    @Override
    public List<InputFile> files() {
        return Stream.concat(control.stream(), rehearsal.stream().flatMap(learned -> learned.files().stream()))
                .toList();
    }

    @Override
    public boolean usesNetworks() {
        return rehearsal.isPresent()
                || config.emulator()
                        .filter(emulator -> emulator.ready().isEmpty())
                        .isPresent();
    }

    @Override
    public void checkFiles() {
        config.emulator().ifPresent(emulator -> emulator.check(config.system().simulator()));
        rehearsal.ifPresent(RehearsalConfig::checkFiles);
        options.control()
                .ifPresent(given -> PopulationPlan.check(given, config.system().simulator(), config.path()));
    }

    /** Monte Carlo has no trials, so replicates that are given leave it no set-up to measure. */
    private static Effort effort(Section section, String type) {
        if (type.equals(PosedProblem.MONTE_CARLO) && section.has("replicates") && !section.has("budget")) {
            Budget given = BudgetConfig.read(section, 1, Budget.USUAL, false);
            return new Effort(Optional.of(given.particles()), given.replicates(), 0, given.key());
        }
        return BudgetConfig.effort(section, Candidates.fewestParticles(type), !type.equals(Request.AUTO));
    }

    @Override
    public Results plan(Estimation job) {
        PosedProblem problem = Candidates.pose(job, request, config.path(), options, type);
        Supplier<Outcome> found = Candidates.plan(problem, options);
        return (title, stages) -> {
            if (found.get().problem() instanceof PathProblem along) {
                return new PathReport(config, along.pathEvent(), along.result(found.get()), learned(along.options()))
                        .publication(job.plan(), title, stages);
            }
            Map<String, Sampler.ModelFile> models =
                    found.get().sampler().map(Sampler::models).orElse(Map.of());
            return new TailReport(config, job.plan(), found.get().tail())
                    .publication(title, stages, TailReport.Extras.of(Method.files(models)));
        };
    }

    @Override
    public Optional<Results> planTraining(Estimation job) {
        if (rehearsal.isEmpty()
                && options.emulator()
                        .filter(given -> given.runs(request.effort().trajectories()) > 0)
                        .isEmpty()) {
            return Optional.empty();
        }
        PopulationPlan.planTraining(
                new PathProblem(job, request, config.path().orElseGet(() -> Candidates.atHorizon(job)), options));
        return Optional.of((title, stages) -> {
            TailReport.Extras made = learned(options);
            return new Publication(
                    Method.training(
                            config,
                            title,
                            TextTable.ofStages(stages, job.steps()),
                            job.plan().warnings(),
                            made.figures(),
                            made.tables()),
                    made.files(),
                    "");
        });
    }

    /** The models of a population that has run with these options, and the files that it read. */
    private TailReport.Extras learned(PathOptions used) {
        TailReport.Extras rehearsed =
                rehearsal.map(own -> own.extras(config.seed("example"))).orElse(TailReport.Extras.NONE);
        Map<String, AtomicFiles.Content> models =
                Method.files(used.emulator().map(Emulation::models).orElse(Map.of()));
        models.putAll(rehearsed.files());
        return new TailReport.Extras(
                "", List.of(), rehearsed.figures(), rehearsed.tables(), models, files(), rehearsed.gan());
    }
}
