package dev.longshot.pipeline.internal.jobs;

import dev.longshot.pipeline.internal.external.Child;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Stopped;
import dev.longshot.sampling.internal.math.Numbers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** Has jobs run. */
interface Scheduler {
    /**
     * Returns when each job has ended or been lost. Their scripts are ready.
     *
     * @throws dev.longshot.pipeline.internal.support.Stopped if the run is to stop first
     */
    void run(List<Job> jobs);

    /** Waits for those of some jobs that an earlier run has left under way. */
    default void awaitEarlier(List<Job> jobs) {}

    /** What may have become of a job that has left no result. */
    String loss();

    /** On this machine, one for each thread. */
    record Local(JobFolder folder, Execution execution) implements Scheduler {
        @Override
        public void run(List<Job> jobs) {
            execution.workers().forEach(jobs.size(), index -> {
                execution.stop().check();
                try (Child child = new Child(
                        new ProcessBuilder("sh", folder.script(jobs.get(index)).toString())
                                .redirectOutput(ProcessBuilder.Redirect.DISCARD))) {
                    child.ends(folder.program().timeout());
                } catch (IOException e) {
                    throw new UncheckedIOException("a job could not be started: " + e.getMessage(), e);
                }
            });
        }

        @Override
        public String loss() {
            return "it was killed, or took longer than system.timeout, "
                    + Numbers.brief(folder.program().timeout()) + " s";
        }
    }

    /** Lists them for the user, and stops the run. */
    record Manual(JobFolder folder, Execution execution) implements Scheduler {
        static final String LIST = "list.txt";

        @Override
        public void run(List<Job> jobs) {
            Path list = folder.path().resolve(LIST);
            new AtomicFiles()
                    .add(
                            list,
                            jobs.stream()
                                    .map(job -> "sh " + JobFolder.quoted(folder.script(job)) + "\n")
                                    .collect(Collectors.joining()))
                    .commit();
            execution
                    .terminal()
                    .note(Numbers.count(jobs.size()) + " jobs are listed in " + list
                            + ", one command to a line. Run them in any order, and then repeat this command.");
            execution.stop().request("the wait for your jobs");
            throw new Stopped(execution.stop().describe());
        }

        @Override
        public String loss() {
            return "it was not run";
        }
    }
}
