package dev.longshot.pipeline.internal.jobs;

import dev.longshot.dynamics.SimulatorException;
import dev.longshot.pipeline.internal.external.Protocol;
import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Gets the results of some jobs: from their files if they have finished, and otherwise by having them run, again if need be. */
final class Rounds {
    /** A job may be lost this many times as often as it may fail, since that is seldom its own fault. */
    private static final int LOSSES_PER_FAILURE = 3;

    private final JobFolder folder;
    private final Scheduler scheduler;
    private final Terminal terminal;
    private boolean submitted;

    Rounds(JobFolder folder, Scheduler scheduler, Terminal terminal) {
        this.folder = folder;
        this.scheduler = scheduler;
        this.terminal = terminal;
    }

    /**
     * The observables of each job, by its name.
     *
     * @throws SimulatorException for the first job that fails every attempt
     */
    Map<Long, double[]> results(List<Job> jobs) {
        Map<Long, double[]> found = new HashMap<>();
        Map<Long, Integer> faults = new HashMap<>();
        List<Job> open = unfinished(jobs, jobs, found, faults, false);
        if (!open.isEmpty() && !submitted) {
            scheduler.awaitEarlier(open);
            open = unfinished(jobs, open, found, faults, false);
        }
        while (!open.isEmpty()) {
            restore(open);
            open.forEach(folder::prepare);
            submitted = true;
            scheduler.run(open);
            open = unfinished(jobs, open, found, faults, true);
        }
        return found;
    }

    /** A restart file is deleted once the run has moved on, so another run in the same folder may have to make it again. */
    private void restore(List<Job> jobs) {
        Map<Long, Job> parents = new LinkedHashMap<>();
        jobs.stream()
                .map(Job::parent)
                .filter(Objects::nonNull)
                .filter(parent -> Files.notExists(folder.restart(parent)))
                .forEach(parent -> parents.put(parent.name(), parent));
        if (!parents.isEmpty()) {
            parents.values().forEach(folder::forget);
            results(List.copyOf(parents.values()));
        }
    }

    /** @param due whether they have just been run, so that one without a result is lost */
    private List<Job> unfinished(
            List<Job> all, List<Job> some, Map<Long, double[]> found, Map<Long, Integer> faults, boolean due) {
        List<Job> open = new ArrayList<>();
        List<String> accounts = new ArrayList<>();
        for (Job job : some) {
            Optional<String> fault;
            int weight = 1;
            try {
                folder.result(job).ifPresent(observables -> found.put(job.name(), observables));
                fault = due && !found.containsKey(job.name())
                        ? Optional.of(String.valueOf(
                                folder.fault(job, scheduler.loss()).getMessage()))
                        : Optional.empty();
            } catch (Protocol.Fault failure) {
                fault = Optional.of(String.valueOf(failure.getMessage()));
                weight = LOSSES_PER_FAILURE;
            }
            if (fault.isPresent()) {
                String account =
                        "the job " + folder.script(job) + " for the steps from " + job.from() + " to " + job.to();
                if (due
                        && faults.merge(
                                        job.name(),
                                        scheduler instanceof Scheduler.Local ? LOSSES_PER_FAILURE : weight,
                                        Integer::sum)
                                >= LOSSES_PER_FAILURE * (folder.program().retries() + 1)) {
                    throw new SimulatorException(
                            all.stream().map(Job::name).toList().indexOf(job.name()),
                            account + " failed at every attempt: " + fault.get());
                }
                accounts.add(account + ": " + fault.get());
            }
            if (!found.containsKey(job.name())) {
                open.add(job);
            }
        }
        accounts.stream()
                .findFirst()
                .ifPresent(first -> terminal.warn(
                        accounts.size() + " of " + some.size() + " jobs must be run again. The first is " + first));
        return open;
    }
}
