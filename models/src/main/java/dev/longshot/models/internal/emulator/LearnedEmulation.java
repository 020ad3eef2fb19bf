package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.stages.NamedFile;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.particles.PlainStates;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** An emulator that is a network, trained on plain runs of the system or read from a file. */
public final class LearnedEmulation implements Emulation {
    public static final String FILE = "emulator.npz";

    /** It learns from this share of the budget, within these numbers of runs. */
    private static final double SHARE = 0.06;

    private static final int FEWEST_RUNS = 16;
    private static final int MOST_RUNS = 100;

    /** The multiplications that are spent for each true run, which take about 40 ms on one core. */
    private static final double WORK = 1e9;

    private final Estimation.Subject system;
    private final Optional<Stages.Stored<EmulatorNetwork>> read;
    private final int stride;
    private final TailRuns tail;
    private final EmulatorSize size;
    private Optional<Supplier<Stages.Stored<EmulatorNetwork>>> made = Optional.empty();
    private LongSupplier steps = () -> 0;

    /**
     * The further true runs that teach it the tail.
     *
     * @param trajectories their cost; 0 for none
     * @param chosen whether the Q-criterion chooses them
     */
    public record TailRuns(int trajectories, boolean chosen) {
        public static final TailRuns NONE = new TailRuns(0, false);
    }

    private LearnedEmulation(
            Estimation.Subject system,
            Optional<Stages.Stored<EmulatorNetwork>> read,
            int stride,
            TailRuns tail,
            EmulatorSize size) {
        this.size = size;
        this.system = system;
        this.read = read;
        this.stride = stride;
        this.tail = tail;
    }

    /**
     * One that a file holds may have been trained for other parameters, since its skill is measured anew.
     *
     * @param model a trained one, if the configuration names it
     */
    public static Emulation of(
            Estimation.Subject system, Optional<NamedFile> model, TailRuns tail, EmulatorSize size, Setting key) {
        Emulation.requireArrays(system.simulator(), key);
        if (model.isEmpty()) {
            return new LearnedEmulation(system, Optional.empty(), 1, tail, size);
        }
        NamedFile file = model.get();
        EmulatorNetwork network = file.read(path -> EmulatorNetwork.from(Npz.read(path)));
        if (!network.encoding().fits(system.simulator())) {
            throw file.mismatch("model", network.system(), system.equations());
        }
        return new LearnedEmulation(
                system,
                Optional.of(new Stages.Stored<>(network, file.sha256())),
                Emulation.stride(network.timeStep(), system.simulator(), file.key()),
                TailRuns.NONE,
                size);
    }

    @Override
    public int stride() {
        return stride;
    }

    @Override
    public Optional<String> lackOfRoom() {
        return read.isPresent() ? Optional.empty() : EmulatorTraining.lackOfRoom(system.simulator(), size);
    }

    @Override
    public int runs(long budget) {
        return read.isPresent() ? 0 : (int) Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, SHARE * (double) budget));
    }

    @Override
    public Supplier<Stages.Stored<ArraySimulator>> plan(Estimation job, Supplier<Stages.Stored<Examples>> examples) {

        Supplier<Stages.Stored<EmulatorNetwork>> first = read.isPresent()
                ? read::get
                : job.stage(
                        TRAINING,
                        Cost.NONE,
                        "up to " + Numbers.count(size.mostSteps(system.simulator())) + " steps",
                        stage -> trained(job, stage, examples.get()));
        Supplier<Stages.Stored<EmulatorNetwork>> network =
                tail.trajectories == 0 ? first : planTail(job, examples, first);
        made = Optional.of(network);
        return () -> new Stages.Stored<>(
                emulator(network()),
                job.stages()
                        .hash(
                                network.get().hash(),
                                Devices.running(network().encoding().blueprint().size())
                                        .arithmetic()));
    }

    private Stages.Stored<EmulatorNetwork> trained(Estimation job, StageHandle stage, Stages.Stored<Examples> runs) {
        List<Object> inputs = new ArrayList<>(
                List.of(runs.hash(), job.fingerprint(), job.seed(), size.mostSteps(system.simulator())));
        size.points().ifPresent(inputs::add);
        return stage.reporting(size.mostSteps(system.simulator()))
                .result(
                        EmulatorNetwork.class,
                        inputs,
                        (seed, workers) -> new Stage.Done<>(
                                new EmulatorTraining(system, runs.value(), size).train(seed, workers), 0));
    }

    private Supplier<Stages.Stored<EmulatorNetwork>> planTail(
            Estimation job,
            Supplier<Stages.Stored<Examples>> examples,
            Supplier<Stages.Stored<EmulatorNetwork>> first) {
        int sign = job.event().side().sign();
        Supplier<ActiveLearning> learning = () -> new ActiveLearning(
                system.simulator(),
                emulator(first.get().value()),
                examples.get().value(),
                sign,
                tail.chosen);
        steps = () -> learning.get().emulatorSteps();
        Supplier<Stages.Stored<PlainStates>> runs = job.stage(
                "emulator-tail",
                Cost.of(tail.trajectories),
                "short runs that teach the emulator the tail",
                stage -> stage.result(
                        PlainStates.class,
                        List.of(first.get().hash(), sign, tail, Devices.arithmetic()),
                        (seed, workers) -> learning.get().run(tail.trajectories, seed, workers)));
        int more = size.mostSteps(system.simulator()) / 2;
        return job.stage(
                RETRAINING,
                Cost.NONE,
                "up to " + Numbers.count(more) + " steps",
                stage -> stage.reporting(more)
                        .result(
                                EmulatorNetwork.class,
                                List.of(runs.get().hash(), more),
                                (seed, workers) -> new Stage.Done<>(
                                        new EmulatorTraining(
                                                        system, examples.get().value(), size)
                                                .retrained(
                                                        first.get().value(),
                                                        runs.get().value().rows(),
                                                        seed,
                                                        workers),
                                        0)));
    }

    @Override
    public long steps() {
        return steps.getAsLong();
    }

    @Override
    public double effort() {
        return WORK / network().work() / emulator(network()).steps();
    }

    @Override
    public Map<String, Sampler.ModelFile> models() {
        return read.isPresent() || made.isEmpty()
                ? Map.of()
                : Map.of(FILE, network().archive()::write);
    }

    private EmulatorNetwork network() {
        return made.orElseThrow().get().value();
    }

    private ArraySimulator emulator(EmulatorNetwork network) {
        return network.of(system.simulator(), (int)
                Math.round(network.timeStep() / system.simulator().timeStep()));
    }
}
