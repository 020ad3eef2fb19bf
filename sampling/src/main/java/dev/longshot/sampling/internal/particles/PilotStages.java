package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathProblem;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The stages of true runs that a population is tuned from: plain ones or a control run, and the pairs that show how clones part.
 *
 * @param grid that of the plain runs
 */
record PilotStages(PathProblem problem, Estimation job, Optional<ControlRuns> control, Grid grid) {
    static final String FIRST_RUNS = "first-runs";

    static PilotStages of(PathProblem problem, Optional<Emulation> emulation) {
        return new PilotStages(
                problem,
                problem.job(),
                problem.options()
                        .control()
                        .map(given -> new ControlRuns(given, problem.job().simulator())),
                grid(problem, emulation));
    }

    private static Grid grid(PathProblem problem, Optional<Emulation> emulation) {
        ArraySimulator system = problem.job().simulator();
        return problem.options()
                .control()
                .map(given -> Grid.of(system, given.stride()))
                .or(() -> emulation.map(given -> EmulatorStages.grid(
                        system,
                        given,
                        pilot(problem) + given.runs(problem.policy().budget()))))
                .orElseGet(() -> Grid.of(system, 1));
    }

    static int pilot(PathProblem problem) {
        return problem.options().pilot().orElse(problem.policy().populationPilot());
    }

    Supplier<Stages.Stored<Recording>> planPlainRuns() {
        PathRules rules = problem.unending(job.simulator().stochastic());
        if (control.isPresent()) {
            return job.plan()
                    .then(() -> new Stages.Stored<>(
                            control.get().recording(problem.unending(false)),
                            job.stages().hash(control.get().control().inputs())));
        }
        int runs = pilot(problem);
        return job.stage(FIRST_RUNS, Cost.of(runs), "unselected runs, for a forecast", stage -> {
            Stages.Stored<double[][][]> rows = stage.savingOften()
                    .result(
                            double[][][].class,
                            List.of(job.fingerprint(), job.seed(), rules.event.withoutLevels(), runs),
                            (seed, workers) -> Recording.run(rules, grid, runs, false, seed, workers));
            return new Stages.Stored<>(new Recording(grid, rows.value()), rows.hash());
        });
    }

    /** The same with their states, and with further runs for an emulator to learn from. */
    Supplier<Stages.Stored<EmulatorStages.Runs>> planStates(Emulation emulation) {
        PathRules rules = problem.unending(false);
        int learned = emulation.runs(problem.policy().budget());
        if (control.isPresent()) {
            return job.plan()
                    .then(() -> new Stages.Stored<>(
                            EmulatorStages.Runs.of(
                                    control.get().recording(rules),
                                    control.get().states(rules),
                                    learned > 0),
                            job.stages().hash(control.get().control().inputs(), rules.event.withoutLevels())));
        }
        int runs = pilot(problem) + learned;
        // They are held as the stage's rows, as states, and in the stage's file.
        Memory.require(
                job.setting("estimator.pilot"),
                3.0 * runs * (grid.cells() + 1) * job.simulator().dimension());
        return job.stage("first-states", Cost.of(runs), "unselected runs, for the emulator", stage -> {
            Stages.Stored<PlainStates> found = stage.savingOften()
                    .result(
                            PlainStates.class,
                            List.of(job.fingerprint(), job.seed(), rules.event.withoutLevels(), runs, grid),
                            (seed, workers) -> {
                                Stage.Done<double[][][]> rows = Recording.run(rules, grid, runs, true, seed, workers);
                                return new Stage.Done<>(new PlainStates(rows.value()), rows.steps());
                            });
            int width = found.value().width();
            int own = width - job.simulator().dimension();
            return new Stages.Stored<>(
                    new EmulatorStages.Runs(
                            new Recording(grid, found.value().columns(0, own)),
                            Views.ofRuns(found.value().columns(own, width)),
                            pilot(problem)),
                    found.hash());
        });
    }

    Supplier<Stages.Stored<Parting>> planParting(Supplier<Stages.Stored<Recording>> plain) {
        PathRules rules = problem.unending(false);
        double most = Parting.cost(job.simulator());
        return job.stage(
                "parting",
                Cost.upTo(most / 2, most, "how soon clones part"),
                "pairs of runs",
                stage -> stage.result(
                        Parting.class,
                        List.of(plain.get().hash(), job.fingerprint(), job.seed(), rules.event.withoutLevels()),
                        (seed, workers) -> Parting.of(batches(rules, workers), grid(problem, Optional.empty()), seed)));
    }

    Batches batches(PathRules rules, Workers workers) {
        return new Batches(rules, control.filter(runs -> runs.control().starts()), workers);
    }

    /** The plain runs and the pairs together, for a system whose runs are jobs. */
    Supplier<Stages.Stored<JobPilot>> planJobs() {
        PathRules rules = problem.unending(job.simulator().stochastic());
        int runs = pilot(problem);
        return job.stage(
                FIRST_RUNS,
                Cost.of(runs + (job.simulator().stochastic() ? 0 : JobPilot.TWINS)),
                "unselected runs, for a forecast",
                stage -> stage.result(
                        JobPilot.class,
                        List.of(job.fingerprint(), job.seed(), rules.event.withoutLevels(), runs),
                        (seed, workers) -> JobPilot.of(rules, grid, runs, seed, workers)));
    }
}
