package dev.longshot.pipeline.internal.jobs;

import dev.longshot.pipeline.internal.external.Child;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Hashes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/**
 * Submits each round as a job array. A folder's arrays all have one name, by which a later run finds those that are still in the queue; so
 * they are left there when Longshot stops.
 *
 * @param options further ones for {@code sbatch}
 * @param limited whether the user gave a time limit for each job
 */
record Slurm(JobFolder folder, Execution execution, List<String> options, boolean limited) implements Scheduler {
    /** Slurm's usual MaxArraySize allows this many. */
    private static final int LARGEST_ARRAY = 1_000;

    /** The files are looked at after this share of the time waited so far, and the queue every so many times. */
    private static final double PATIENCE = 0.03;

    private static final int LOOKS_PER_QUERY = 5;
    private static final long SHORTEST_PAUSE_MILLIS = 100;
    private static final long LONGEST_PAUSE_MILLIS = 5_000;
    private static final double COMMAND_SECONDS = 300;

    /** A controller may be silent for this many queries in a row. */
    private static final int MOST_FAILED_QUERIES = 30;

    @Override
    public void run(List<Job> jobs) {
        for (int first = 0; first < jobs.size(); first += LARGEST_ARRAY) {
            execution.stop().check();
            submit(jobs.subList(first, Math.min(jobs.size(), first + LARGEST_ARRAY)));
        }
        await(jobs);
    }

    @Override
    public void awaitEarlier(List<Job> jobs) {
        if (Files.exists(script())) {
            await(jobs);
        }
    }

    @Override
    public String loss() {
        return "Slurm ended it without a result: it was cancelled, ran out of time or memory, or its node failed";
    }

    private void submit(List<Job> jobs) {
        new AtomicFiles()
                .add(
                        script(),
                        "#!/bin/sh\nset -- " + jobs.stream().map(Job::label).collect(Collectors.joining(" "))
                                + "\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec sh " + JobFolder.quoted(folder.path())
                                + "/\"$1.sh\"\n")
                .commit();
        List<String> command = new ArrayList<>(List.of("sbatch", "--output=/dev/null"));
        if (limited) {
            command.add("--time=" + (long) Math.ceil(folder.program().timeout() / 60));
        }
        command.addAll(options);
        command.addAll(List.of("--job-name=" + name(), "--array=0-" + (jobs.size() - 1), script().toString()));
        try {
            call(command);
        } catch (IOException e) {
            throw new IllegalStateException(
                    "sbatch did not take the jobs: " + e.getMessage()
                            + "\nMend system.sbatch, or use another system.scheduler; the same command then goes on.",
                    e);
        }
    }

    /** Until they have all ended, or the queue has none of this folder's. */
    private void await(List<Job> jobs) {
        List<Job> open = new ArrayList<>(jobs);
        long began = System.nanoTime();
        int failures = 0;
        for (int looks = 1; ; looks++) {
            open.removeIf(folder::ended);
            try {
                if (open.isEmpty()
                        || (looks % LOOKS_PER_QUERY == 0
                                && call(List.of("squeue", "--noheader", "--name=" + name(), "--format=%i"))
                                        .isBlank())) {
                    return;
                }
                failures = looks % LOOKS_PER_QUERY == 0 ? 0 : failures;
            } catch (IOException e) {
                if (++failures > MOST_FAILED_QUERIES) {
                    throw new IllegalStateException(
                            "squeue does not answer: " + e.getMessage()
                                    + "\nThe jobs stay in the queue, and the same command goes on.",
                            e);
                }
            }
            execution.stop().check();
            long pause = (long) (PATIENCE * (double) (System.nanoTime() - began) / 1e6);
            LockSupport.parkNanos(1_000_000 * Math.max(SHORTEST_PAUSE_MILLIS, Math.min(LONGEST_PAUSE_MILLIS, pause)));
        }
    }

    /** What a command prints. No shell reads it. */
    private String call(List<String> command) throws IOException {
        Path output = folder.path().resolve("slurm.txt");
        try (Child child = new Child(new ProcessBuilder(command)
                .directory(folder.program().directory().toFile())
                .redirectOutput(output.toFile()))) {
            if (!child.ends(COMMAND_SECONDS) || child.process().exitValue() != 0) {
                throw new IOException(child.postMortem());
            }
            return Files.readString(output, StandardCharsets.ISO_8859_1);
        }
    }

    private Path script() {
        return folder.path().resolve("array.sh");
    }

    private String name() {
        return "longshot-" + Hashes.ofValues(folder.path().toString()).substring(0, 12);
    }
}
