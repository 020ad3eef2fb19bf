package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.along.PathProblem;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.emulation.Rehearser;
import dev.longshot.sampling.internal.emulation.StandIn;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * The stages that a steered population runs on its emulator before it spends any true run: a check of the emulator's climate, whatever is
 * to be learned, and the paired test of the kicks, which also chooses their size.
 *
 * @param grid that of the plain runs
 * @param effort the emulated trajectories that may be spent in all
 */
record RehearsalStages(
        PathProblem problem,
        Grid grid,
        Stages.Stored<EmulatorStages.Runs> plain,
        Stages.Stored<ArraySimulator> emulator,
        double effort) {
    /** A paired test takes this share of the effort, within these numbers of pairs. */
    private static final double TESTED = 0.1;

    private static final int FEWEST_PAIRS = 1_000;
    private static final int MOST_PAIRS = 20_000;

    /** Kicks are halved at most this often, while they show a bias that matters this many deviations out. */
    private static final int MOST_HALVINGS = 2;

    private static final double DEPTH = 3;

    /** The emulator's climate is measured on this many runs, at the second number of times. */
    private static final int CLIMATE_RUNS = 128;

    private static final int CLIMATE_TIMES = 20;

    /** Its mean may be this many of the true deviations off, and its deviation by the second number as a factor. */
    private static final double LARGEST_SHIFT = 0.5;

    private static final double LARGEST_FACTOR = 1.5;

    /**
     * The job on the emulator.
     *
     * @param stride the system's steps in one of the emulator's
     */
    private record Setup(Estimation job, PathRules rules, int stride, int end) {
        /** One of the system's steps on the emulator's clock. */
        int step(double at) {
            return (int) Math.max(0, job.steps() - Math.round((end - at) / stride));
        }

        /** The time at which that clock begins. */
        double begun() {
            return (end / (double) stride - job.steps()) * job.simulator().timeStep();
        }
    }

    /**
     * Settings whose emulator chooses among kicks, after their rehearsal.
     *
     * @param sized gives those for kicks of another size
     */
    Tuning rehearsed(Tuning first, DoubleFunction<Tuning> sized) {
        Optional<Rehearser> rehearser = problem.options().rehearser();
        boolean checked = problem.request().checked();
        if (!checked && rehearser.isEmpty()) {
            return first;
        }
        Setup setup = setup(first);
        if (!sameClimate(setup, first)) {
            problem.job()
                    .choices()
                    .note("Nothing was rehearsed on the emulator, since its climate is not the system's.");
            return first;
        }
        if (rehearser.isPresent()) {
            Rehearser.Learned learned = learned(rehearser.get(), setup, first);
            return first.with(new Rehearsed(
                    onTrueClock(learned, setup.begun()),
                    checked ? Optional.of(tested(setup, first, learned)) : Optional.empty()));
        }
        Tuning tuning = first;
        for (int halvings = 0; ; halvings++) {
            PairedTest test = tested(setup, tuning, Rehearser.Learned.NOTHING);
            Optional<Tuning> smaller = test.safe(DEPTH)
                            || halvings == MOST_HALVINGS
                            || problem.options().noise().isPresent()
                    ? Optional.empty()
                    : Optional.of(sized.apply(tuning.kicks().size() / 2)).filter(Tuning::kicking);
            if (smaller.isEmpty()) {
                return tuning.with(new Rehearsed(Rehearser.Learned.NOTHING, Optional.of(test)));
            }
            problem.job().choices().note("The kicks were halved, since a paired test on the emulator showed a bias.");
            tuning = smaller.get();
            setup = setup(tuning);
        }
    }

    /** Its runs begin one sight before the first kick, so that they have left the true ones by then. */
    private Setup setup(Tuning tuning) {
        Estimation job = problem.job();
        double step = job.simulator().timeStep();
        double sight = grid.end() - tuning.steering().orElseThrow().last();
        int point = grid.point(Math.max(
                0,
                Math.min(tuning.timetable().first() - sight, problem.pathEvent().from() / step)));
        int stride = (int) Math.round(emulator.value().timeStep() / step);
        IntFunction<double[][]> states =
                at -> plain.value().states().stream().map(run -> run.get(at)).toArray(double[][]::new);
        StandIn standIn = new StandIn(
                emulator.value(),
                job.simulator().symmetry(),
                (grid.end() - grid.step(point)) / stride,
                states.apply(point),
                states.apply(grid.cells()));
        Estimation own = job.on(new Estimation.Subject(
                standIn, job.equations(), job.stages().hash(plain.hash(), emulator.hash(), point)));
        PathEvent event = problem.pathEvent().since(job.horizon() - own.horizon());
        return new Setup(
                own,
                new PathProblem(own, problem.request(), event, PathOptions.CHOSEN).unending(false),
                stride,
                grid.end());
    }

    /** Whether the observable has about its true mean and spread, from the first kick on. */
    private boolean sameClimate(Setup setup, Tuning tuning) {
        Grid times = Grid.of(setup.job.simulator(), 1).coarser(CLIMATE_TIMES, 1);
        double[][][] rows = setup.job
                .handle("emulator-climate", CLIMATE_RUNS)
                .result(
                        double[][][].class,
                        List.of(setup.job.fingerprint(), setup.job.seed(), setup.rules.event.withoutLevels()),
                        (seed, workers) -> Recording.run(setup.rules, times, CLIMATE_RUNS, false, seed, workers))
                .value();
        double first = tuning.timetable().first();
        double[] own = new Recording(times, rows).heightsFrom(times.point(setup.step(first)));
        double[] truth = plain.value().recording().heightsFrom(grid.point(first));
        double deviation = Math.sqrt(Moments.variance(truth));
        return Math.abs(Moments.mean(own) - Moments.mean(truth)) <= LARGEST_SHIFT * deviation
                && Math.abs(StrictMath.log(Math.sqrt(Moments.variance(own)) / deviation))
                        <= StrictMath.log(LARGEST_FACTOR);
    }

    private Rehearser.Learned learned(Rehearser rehearser, Setup setup, Tuning tuning) {
        int first = Math.min(
                setup.job.steps() - 1,
                setup.step(tuning.steering().orElseThrow().last()));
        int last = Math.min(setup.job.steps() - 1, setup.step(tuning.timetable().last()));
        Supplier<Rehearser.Learned> learned = rehearser.plan(setup.job, first, Math.max(first, last));
        setup.job.plan().run();
        return learned.get();
    }

    private static Rehearser.Learned onTrueClock(Rehearser.Learned learned, double begun) {
        return new Rehearser.Learned(
                learned.kicks().map(kicks -> (time, broods, seed) -> kicks.perturb(time - begun, broods, seed)),
                learned.scores(),
                learned.hash());
    }

    private PairedTest tested(Setup setup, Tuning tuning, Rehearser.Learned learned) {
        double[] kicks = Vectors.map(
                tuning.steering().orElseThrow().kicks(tuning.timetable().first()), setup::step);
        KickTest test = new KickTest(
                setup.rules,
                problem.event(),
                kicks,
                runs -> learned.kicks().or(() -> tuning.kicks().cloner(setup.job.simulator(), runs, 1)));
        double affordable = TESTED * effort * emulator.value().steps() / test.stepsEach();
        int groups = (int) Math.max(FEWEST_PAIRS, Math.min(MOST_PAIRS, affordable)) / KickTest.GROUP;
        List<Object> inputs = List.of(
                setup.job.fingerprint(),
                setup.job.seed(),
                problem.pathEvent().identity(),
                kicks,
                tuning.kicks(),
                learned.hash(),
                groups);
        return setup.job
                .handle("paired-test", 0)
                .reporting(test.stepsEach() * groups * KickTest.GROUP)
                .result(
                        PairedTest.class,
                        inputs,
                        (seed, workers) -> test.run(groups, tuning.kicks().size(), seed, workers))
                .value();
    }
}
