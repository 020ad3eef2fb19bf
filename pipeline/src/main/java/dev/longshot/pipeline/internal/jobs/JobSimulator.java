package dev.longshot.pipeline.internal.jobs;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.external.Program;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Segmented;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;

/**
 * A program that is called once for each segment of a run, as {@code COMMAND OLD NEW FROM TO SEED SIZE}.
 *
 * <p>A state here is a handle: the job that it stands in, its step, and the perturbation that its next job is to make. Jobs are run when a
 * state is to go beyond its own, and their output is kept. So a stage that is repeated comes back to where it stood without running any.
 */
public final class JobSimulator implements ArraySimulator, Segmented, Execution.RestartFiles {
    public static final List<String> KEYS = List.of("stochastic", "rounds", "scheduler", "sbatch");

    private static final double WEEK = 7 * 86_400;
    private static final int JOB = 0;
    private static final int STEP = 1;
    private static final int SIZE = 2;

    /** A state that has no job yet has its seed in these two places. */
    private static final int SEED = 3;

    private static final double UNBEGUN = -1;

    private final Program program;
    private final int steps;
    private final double timeStep;
    private final boolean stochastic;
    private final int[] rounds;
    private final String scheduler;
    private final List<String> options;
    private final boolean limited;
    private final String fingerprint;
    private final Map<Long, Segment> segments = new HashMap<>();
    private @Nullable JobFolder folder;
    private @Nullable Rounds runner;

    /** A finished job, and the states that stand in it. */
    private static final class Segment {
        final Job job;
        final double[] observables;
        int handles;

        Segment(Job job, double[] observables) {
            this.job = job;
            this.observables = observables;
        }
    }

    /** Reads the keys of a {@code system} section. */
    public JobSimulator(Section section) {
        limited = section.has("timeout");
        program = Program.read(section, WEEK);
        if (!limited) {
            section.forget("timeout");
        }
        steps = section.required("steps", Kind.count(1, 100_000_000));
        timeStep = section.required("dt", Kind.POSITIVE);
        stochastic = section.required("stochastic", Kind.SWITCH);
        int count = section.get("rounds", Kind.count(1, steps), Math.min(steps, 20));
        rounds = IntStream.rangeClosed(0, count)
                .map(round -> (int) ((long) round * steps / count))
                .toArray();
        scheduler = section.get("scheduler", Kind.oneOf("local", "slurm", "manual"), "local");
        options = section.has("sbatch")
                ? section.list(
                        "sbatch",
                        Kind.TEXT.where(
                                "an option of sbatch with its value, such as --partition=short",
                                text -> text.matches("-[^\\x00]+")))
                : List.of();
        if (scheduler.equals("slurm")
                && Program.located("sbatch", program.directory()).isEmpty()) {
            throw section.key("scheduler")
                    .error(
                            "there is no sbatch on the PATH; run this where Slurm is, or use the scheduler local or manual");
        }
        fingerprint = Hashes.ofValues(program.fingerprint(), stochastic, rounds);
    }

    public Program program() {
        return program;
    }

    /** What decides its runs. The scheduler does not. */
    public String fingerprint() {
        return fingerprint;
    }

    /** Says where its jobs go, and how the command is carried out. */
    public synchronized void open(Execution execution) {
        JobFolder own =
                new JobFolder(execution.folder().toAbsolutePath().normalize().resolve("jobs"), program);
        folder = own;
        runner = new Rounds(
                own,
                switch (scheduler) {
                    case "slurm" -> new Slurm(own, execution, options, limited);
                    case "manual" -> new Scheduler.Manual(own, execution);
                    default -> new Scheduler.Local(own, execution);
                },
                execution.terminal());
    }

    /** Clears away what is left of the jobs of a run that has finished, but for their output. */
    public synchronized void tidy() {
        folder().sweep();
        FileUtils.deleteQuietly(folder().path().resolve(Scheduler.Manual.LIST).toFile());
    }

    /** What was found to hold of a few jobs on this machine. Anything that does not is refused. */
    public List<String> check(Execution scratch) {
        return scheduler.equals("local")
                ? new JobCheck(program, scratch, rounds[1], steps, stochastic).run()
                : List.of("No job was run; add --set system.scheduler=local to try a few here.");
    }

    @Override
    public int steps() {
        return steps;
    }

    @Override
    public double timeStep() {
        return timeStep;
    }

    @Override
    public boolean stochastic() {
        return stochastic;
    }

    @Override
    public int dimension() {
        return SEED + 2;
    }

    /** All of a population's jobs go out together. */
    @Override
    public int batch() {
        return 1 << 24;
    }

    @Override
    public int[] rounds() {
        return rounds.clone();
    }

    @Override
    public double[] start(Seed seed) {
        return new double[] {UNBEGUN, 0, 0, (double) (seed.value() >> Integer.SIZE), (int) seed.value()};
    }

    @Override
    public synchronized void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        reach(states, after(to - 1), noise);
        states.forEach(state -> state[STEP] = to);
    }

    @Override
    public synchronized double[][] runAhead(List<double[]> states, int to, IntFunction<Seed> noise) {
        reach(states, to, noise);
        return states.stream()
                .map(state -> Arrays.copyOfRange(
                        segment(state).observables,
                        (int) state[STEP] - segment(state).job.from(),
                        to - segment(state).job.from()))
                .toArray(double[][]::new);
    }

    @Override
    public double observe(double[] state) {
        return observeAll(List.of(state))[0];
    }

    /** A job prints nothing before its first step, so the value after that step stands for the start too. */
    @Override
    public synchronized double[] observeAll(List<double[]> states) {
        reach(states.stream().filter(state -> state[JOB] == UNBEGUN).toList(), rounds[1], Seed::of);
        return Vectors.of(
                states,
                state -> segment(state)
                        .observables[
                        Math.max(0, (int) state[STEP] - segment(state).job.from() - 1)]);
    }

    @Override
    public synchronized double[] copy(double[] state) {
        if (state[JOB] != UNBEGUN) {
            segment(state).handles++;
        }
        return state.clone();
    }

    /** A restart file is deleted with the last state that could go on from it. */
    @Override
    public synchronized void release(double[] state) {
        if (state[JOB] != UNBEGUN && --segment(state).handles == 0) {
            FileUtils.deleteQuietly(folder().restart(segment(state).job).toFile());
            segments.remove((long) state[JOB]);
        }
    }

    @Override
    public Cloner<double[]> cloner(double size) {
        return (time, broods, seed) -> {
            List<double[]> clones =
                    broods.stream().flatMap(brood -> brood.clones().stream()).toList();
            clones.forEach(clone -> clone[SIZE] = size);
            return List.of(new Clones(Clones.Origin.NOISE, clones.size(), 0));
        };
    }

    @Override
    public boolean keepsWork() {
        return true;
    }

    @Override
    public List<double[]> kept(List<double[]> states, Path place) {
        return List.of();
    }

    @Override
    public Optional<List<double[]>> fetched(List<double[]> kept, Path place) {
        return Optional.empty();
    }

    /** The file has its job's name, so that a stage which is repeated finds it again after the job's own is deleted. The start has none. */
    @Override
    public synchronized double[] linked(double[] state, double[] handle, Function<double[], Path> place)
            throws IOException {
        if (state[STEP] == 0) {
            return new double[0];
        }
        Job job = segment(state).job;
        double[] own = {state[JOB], job.to() - state[STEP]};
        if (Files.notExists(place.apply(own)) && Files.exists(folder().restart(job))) {
            AtomicFiles.link(folder().restart(job), place.apply(own));
        }
        return own;
    }

    /** Gives each state a job that goes on to a step, unless it has one. */
    private void reach(List<double[]> states, int to, IntFunction<Seed> noise) {
        Map<Integer, Job> wanted = new LinkedHashMap<>();
        for (int i = 0; i < states.size(); i++) {
            double[] state = states.get(i);
            if (state[JOB] == UNBEGUN) {
                wanted.put(
                        i,
                        Job.of(
                                fingerprint,
                                null,
                                0,
                                to,
                                Seed.of((long) state[SEED] << Integer.SIZE
                                        | Integer.toUnsignedLong((int) state[SEED + 1])),
                                0));
            } else if (segment(state).job.to() < to) {
                wanted.put(
                        i,
                        Job.of(
                                fingerprint,
                                segment(state).job,
                                segment(state).job.to(),
                                to,
                                noise.apply(i),
                                state[SIZE]));
            }
        }
        Map<Long, double[]> results =
                wanted.isEmpty() ? Map.of() : Objects.requireNonNull(runner).results(List.copyOf(wanted.values()));
        wanted.forEach((i, job) -> {
            double[] state = states.get(i);
            segments.computeIfAbsent(job.name(), name -> new Segment(job, Objects.requireNonNull(results.get(name))))
                    .handles++;
            release(state);
            state[JOB] = (double) job.name();
            state[SIZE] = 0;
        });
    }

    private Segment segment(double[] state) {
        return Objects.requireNonNull(segments.get((long) state[JOB]));
    }

    private JobFolder folder() {
        return Objects.requireNonNull(folder);
    }
}
