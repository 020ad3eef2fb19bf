package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.stages.NamedFile;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    private Optional<Supplier<Stages.Stored<EmulatorNetwork>>> made = Optional.empty();

    private LearnedEmulation(Estimation.Subject system, Optional<Stages.Stored<EmulatorNetwork>> read, int stride) {
        this.system = system;
        this.read = read;
        this.stride = stride;
    }

    /**
     * One that a file holds may have been trained for other parameters, since its skill is measured anew.
     *
     * @param model a trained one, if the configuration names it
     */
    public static Emulation of(Estimation.Subject system, Optional<NamedFile> model, Setting key) {
        Emulation.requireArrays(system.simulator(), key);
        if (model.isEmpty()) {
            return new LearnedEmulation(system, Optional.empty(), 1);
        }
        NamedFile file = model.get();
        EmulatorNetwork network = file.read(path -> EmulatorNetwork.from(Npz.read(path)));
        if (network.dimension() != system.simulator().dimension()) {
            throw file.mismatch("model", network.system(), system.equations());
        }
        return new LearnedEmulation(
                system,
                Optional.of(new Stages.Stored<>(network, file.sha256())),
                Emulation.stride(network.timeStep(), system.simulator(), file.key()));
    }

    @Override
    public int stride() {
        return stride;
    }

    @Override
    public int runs(long budget) {
        return read.isPresent() ? 0 : (int) Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, SHARE * (double) budget));
    }

    @Override
    public Supplier<Stages.Stored<ArraySimulator>> plan(Estimation job, Supplier<Stages.Stored<Examples>> examples) {
        String arithmetic = Engine.cpu().arithmetic();
        Supplier<Stages.Stored<EmulatorNetwork>> network = read.isPresent()
                ? read::get
                : job.stage(TRAINING, Cost.NONE, Numbers.count(EmulatorTraining.STEPS) + " steps", stage -> {
                    Stages.Stored<Examples> runs = examples.get();
                    return stage.reporting(EmulatorTraining.STEPS)
                            .result(
                                    EmulatorNetwork.class,
                                    List.of(runs.hash(), job.fingerprint(), job.seed(), EmulatorTraining.STEPS),
                                    (seed, workers) -> new Stage.Done<>(
                                            new EmulatorTraining(system, runs.value(), EmulatorTraining.STEPS)
                                                    .train(seed, workers),
                                            0));
                });
        made = Optional.of(network);
        return () ->
                new Stages.Stored<>(emulator(), job.stages().hash(network.get().hash(), arithmetic));
    }

    @Override
    public double effort() {
        return WORK / network().work() / emulator().steps();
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

    private ArraySimulator emulator() {
        return network().of(system.simulator(), (int)
                Math.round(network().timeStep() / system.simulator().timeStep()));
    }
}
