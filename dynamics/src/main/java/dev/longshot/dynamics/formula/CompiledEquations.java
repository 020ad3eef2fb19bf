package dev.longshot.dynamics.formula;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.TimeGrid;
import dev.longshot.dynamics.internal.Diagnosed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.Driven;
import dev.longshot.dynamics.internal.VectorApi;
import dev.longshot.dynamics.internal.lanes.LaneNormals;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/** Steps typed equations a block of particles at a time, with one array for each variable. */
class CompiledEquations implements ArraySimulator, Driven, Diagnosed, Stepwise {
    /** Particles per block: enough to fill the vector units, and few enough to stay in cache. */
    private static final int BLOCK = 128;

    private static final boolean VECTORS = VectorApi.present();

    /** Vector code is slow until the JVM has compiled it, which takes about as long as this many particle-steps of the plain loops. */
    private static final long WORTH_COMPILING = 10_000_000;

    final Equations equations;

    final List<Equations.Shared> shared;

    /** Every term with a noise: the variables' own, and then the shared ones. Here the noises of both are numbered together. */
    final List<Equations.Shared> terms;

    /** The variable and the noise of each term. */
    final int[] noisy;

    final int[] sources;

    /** The draws of one step. */
    final int noises;

    /** The drifts, and then the terms' diffusions; and the loop of each over a block. */
    final List<Formula> rates = new ArrayList<>();

    final List<BiConsumer<double[][], double[]>> loops;

    private final TimeGrid time;
    private final BlowUpCauses causes = new BlowUpCauses();
    private final AtomicLong taken = new AtomicLong();
    private Optional<LaneProgram> program = Optional.empty();
    private boolean compiled;
    private @Nullable EquationDraws draws;
    private @Nullable ScalarSteps scalar;

    /** The noise for the block of this many particles, from this one on. */
    private interface Noises {
        ScalarBlock.Noise of(int first, int count);
    }

    /** Takes a particle's state out of its place in a block that has taken its steps. */
    private interface Stepped {
        void take(BlockStepper block, int place, int particle);
    }

    CompiledEquations(Equations equations, List<Equations.Shared> shared) {
        this.equations = equations;
        this.shared = List.copyOf(shared);
        time = TimeGrid.of(equations.timeStep(), equations.horizon());
        List<Equations.Variable> variables = equations.variables();
        terms = new ArrayList<>();
        for (int j = 0; j < variables.size(); j++) {
            Optional<Formula> own = variables.get(j).diffusion();
            if (own.isPresent()) {
                terms.add(new Equations.Shared(j, terms.size(), own.get()));
            }
        }
        int own = terms.size();
        List<Integer> numbers =
                shared.stream().map(Equations.Shared::noise).distinct().toList();
        shared.forEach(term -> terms.add(
                new Equations.Shared(term.variable(), own + numbers.indexOf(term.noise()), term.diffusion())));
        noisy = terms.stream().mapToInt(Equations.Shared::variable).toArray();
        sources = terms.stream().mapToInt(Equations.Shared::noise).toArray();
        noises = own + numbers.size();
        variables.forEach(variable -> rates.add(variable.drift()));
        terms.forEach(term -> rates.add(term.diffusion()));
        loops = rates.stream().map(Formula::compiled).toList();
    }

    @Override
    public synchronized Optional<Walk> walk(Seed seed) {
        if (scalar == null) {
            scalar = new ScalarSteps(this, causes);
        }
        return scalar.walk(seed);
    }

    @Override
    public int dimension() {
        return equations.variables().size();
    }

    @Override
    public int steps() {
        return time.steps();
    }

    @Override
    public double timeStep() {
        return time.timeStep();
    }

    @Override
    public boolean stochastic() {
        return noisy.length > 0;
    }

    @Override
    public double[] start(Seed seed) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        double[] scores = new double[dimension()];
        Arrays.setAll(scores, j -> normal.sample());
        double[] state = start(scores);
        for (double value : state) {
            if (!Double.isFinite(value)) {
                causes.add(state, replay(state.clone(), 0, 0, seed));
                break;
            }
        }
        return state;
    }

    /** The initial state for the first of some normal values. */
    double[] start(double[] scores) {
        double[] state = new double[dimension()];
        Arrays.setAll(state, j -> equations.variables().get(j).start().at(scores[j]));
        return state;
    }

    @Override
    public double observe(double[] state) {
        // A variable that the observable leaves out can blow up too.
        for (double value : state) {
            if (!Double.isFinite(value)) {
                return value;
            }
        }
        return equations.observable().value(state);
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        Seed[] seeds = new Seed[stochastic() ? states.size() : 0];
        Arrays.setAll(seeds, noise);
        Optional<LaneProgram> lanes = lanes(states.size(), to - from);
        Noises normals = lanes.isPresent() ? inLanes(seeds, lanes.get()) : singly(seeds);
        inBlocks(lanes, states, from, to, normals, (block, place, i) -> {
            double[] state = states.get(i);
            if (block.finite(place)) {
                block.copyOut(place, state);
                return;
            }
            // The array still holds the state before these steps. If that had blown up, its cause stands.
            Seed seed = stochastic() ? seeds[i] : Seed.of(0);
            Supplier<Optional<String>> cause =
                    causes.cause(state).orElseGet(() -> replay(state.clone(), from, to, seed));
            block.copyOut(place, state);
            causes.add(state, cause);
        });
    }

    @Override
    public synchronized Optional<Draws> draws() {
        if (draws == null) {
            draws = new EquationDraws(this);
        }
        return draws.usable() ? Optional.of(draws) : Optional.empty();
    }

    @Override
    public Optional<String> fault(double[] state) {
        return causes.cause(state).flatMap(Supplier::get).or(() -> new BlowUpDiagnosis(this).ofState(state));
    }

    /** Advances states under a given noise. */
    void drive(List<double[]> states, int from, int to, ScalarBlock.Noise noise) {
        Stepped copyOut = (block, place, i) -> block.copyOut(place, states.get(i));
        inBlocks(lanes(states.size(), to - from), states, from, to, (first, count) -> noise, copyOut);
    }

    /** Takes the steps on copies of the states, a block at a time. */
    private void inBlocks(
            Optional<LaneProgram> lanes, List<double[]> states, int from, int to, Noises noises, Stepped done) {
        int size = lanes.map(LaneProgram::length).orElse(BLOCK);
        Optional<LaneBlock> room = lanes.map(code -> new LaneBlock(this, code));
        for (int first = 0; first < states.size(); first += size) {
            List<double[]> some = states.subList(first, Math.min(states.size(), first + size));
            BlockStepper block =
                    room.isPresent() ? room.get().holding(some) : new ScalarBlock(this, some, ScalarBlock.Watcher.NONE);
            ScalarBlock.Noise noise = noises.of(first, some.size());
            for (int step = from; step < to; step++) {
                block.step(step, first, noise);
            }
            for (int place = 0; place < some.size(); place++) {
                done.take(block, place, first + place);
            }
        }
    }

    /** The vector code, once the steps so far, with these, are enough to pay for it. */
    Optional<LaneProgram> lanes(int particles, long steps) {
        if (!VECTORS || (taken.get() < WORTH_COMPILING && taken.addAndGet(particles * steps) < WORTH_COMPILING)) {
            return Optional.empty();
        }
        synchronized (this) {
            if (!compiled) {
                compiled = true;
                program = rates.stream().map(Formula::root).anyMatch(Bytecode::walks)
                        ? Optional.empty()
                        : LaneProgram.of(this);
            }
            return program;
        }
    }

    private static Noises singly(Seed[] seeds) {
        ContinuousSampler[] normals = new ContinuousSampler[seeds.length];
        Arrays.setAll(normals, i -> ZigguratSampler.NormalizedGaussian.of(seeds[i].random()));
        return (first, count) -> ScalarBlock.Noise.of(particle -> normals[particle].sample());
    }

    private static Noises inLanes(Seed[] seeds, LaneProgram program) {
        LaneNormals normals = new LaneNormals(Math.min(seeds.length, program.length()));
        return (first, count) -> {
            normals.seed(Math.min(seeds.length, count), i -> seeds[first + i].value());
            return (start, particles, draws, offset) -> normals.next(draws, offset);
        };
    }

    /** The diagnosis of some steps of one particle, which costs nothing until it is asked for. */
    private Supplier<Optional<String>> replay(double[] before, int from, int to, Seed seed) {
        return () -> {
            ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
            return new BlowUpDiagnosis(this).ofRun(before, from, to, ScalarBlock.Noise.of(particle -> normal.sample()));
        };
    }
}
