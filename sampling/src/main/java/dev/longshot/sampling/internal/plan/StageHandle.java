package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.internal.paths.Keeping;
import java.util.List;
import java.util.Optional;

/**
 * A stage that is declared, and whose inputs are known only when the run comes to it.
 *
 * @param name labels it in the plan and in the store, and seeds it
 * @param size the work that its progress is measured against: particle-steps, unless it reports something else
 * @param eager whether its loop is saved at every chance, as far as that is cheap
 */
public record StageHandle(Estimation job, String name, long size, boolean eager) {
    /** The same with another amount of work, where that is not its cost in the plan. */
    public StageHandle reporting(double amount) {
        return new StageHandle(job, name, Math.round(amount), eager);
    }

    public StageHandle savingOften() {
        return new StageHandle(job, name, size, true);
    }

    public <T> Stage<T> of(Class<T> type, List<Object> inputs, Stage.Work<T> work) {
        return new Stage<>(this, inputs, List.of(), type, work);
    }

    public <T> Stages.Stored<T> result(Class<T> type, List<Object> inputs, Stage.Work<T> work) {
        return of(type, inputs, work).result();
    }

    /** How much of its paths it keeps, if it gives the answer. */
    public Optional<Keeping> keeping() {
        return answers() ? job.keeping() : Optional.empty();
    }

    boolean answers() {
        return name.equals(Stage.ESTIMATE) || name.equals(Stage.PATHS);
    }
}
