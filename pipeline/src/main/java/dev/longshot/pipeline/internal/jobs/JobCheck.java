package dev.longshot.pipeline.internal.jobs;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.pipeline.internal.external.Program;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.pipeline.internal.support.Terminal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs a few short jobs here, for the mistakes that would give a wrong probability without any sign.
 *
 * @param scratch has a folder that can be deleted afterwards
 * @param length the steps of a round
 */
record JobCheck(Program program, Execution scratch, int length, int steps, boolean stochastic) {
    private static final double SIZE = 1e-3;

    List<String> run() {
        int end = Math.min(steps, 2 * length);
        Job first = job("", null, 0, length, 1, 0);
        List<Job> starts = List.of(
                first,
                job("again", null, 0, length, 1, 0),
                job("", null, 0, length, 2, 0),
                job("whole", null, 0, end, 1, 0));
        List<double[]> early = results(starts);
        require(
                Arrays.equals(early.get(0), early.get(1)),
                "the same job gave different results; take all randomness from SEED");
        require(
                stochastic || !Arrays.equals(early.get(0), early.get(2)),
                "two seeds gave the same run, so nothing in it is random; draw the start from SEED");
        if (end > length) {
            List<double[]> late = results(List.of(
                    job("", first, length, end, 3, 0),
                    job("", first, length, end, 4, 0),
                    job("", first, length, end, 3, SIZE)));
            require(
                    stochastic || Arrays.equals(late.get(0), late.get(1)),
                    "it says that it is not stochastic, but with SIZE 0 its steps depend on SEED");
            require(
                    !stochastic
                            || !Arrays.equals(late.get(0), late.get(1))
                            || Arrays.stream(late.get(0)).distinct().count() == 1,
                    "it says that it is stochastic, but its steps ignore SEED");
            require(
                    stochastic || ModelVersions.same(late.get(0), Arrays.copyOfRange(early.get(3), length, end)),
                    "stopping halfway changed the result; the restart file must hold all that the next step needs, to full precision");
            require(
                    stochastic || !Arrays.equals(late.get(0), late.get(2)),
                    "a SIZE of " + SIZE
                            + " changed nothing, so its clones would never part; perturb the state by SIZE, and print Q to full precision");
        }
        return List.of(
                "A few jobs ran here. They repeat themselves for the same seed, and go on from their restart files.");
    }

    private static Job job(String label, @Nullable Job parent, int from, int to, int seed, double size) {
        return Job.of(label, parent, from, to, Seed.of(0).child(seed), size);
    }

    private List<double[]> results(List<Job> jobs) {
        JobFolder folder = new JobFolder(scratch.folder(), program);
        try {
            Map<Long, double[]> found =
                    new Rounds(folder, new Scheduler.Local(folder, scratch), Terminal.silent()).results(jobs);
            return jobs.stream()
                    .map(job -> Objects.requireNonNull(found.get(job.name())))
                    .toList();
        } catch (SimulatorException e) {
            throw program.key().error(String.valueOf(e.getMessage()));
        }
    }

    private void require(boolean holds, String problem) {
        if (!holds) {
            throw program.key().error(problem);
        }
    }
}
