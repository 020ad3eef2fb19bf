package dev.longshot.sampling.internal.plan;

import java.util.List;

/**
 * A stage that is declared, and whose inputs are known only when the run comes to it.
 *
 * @param name labels it in the plan and in the store, and seeds it
 * @param size the work that its progress is measured against: particle-steps, unless it reports something else
 */
public record StageHandle(Estimation job, String name, long size) {
    /** The same with another amount of work, where that is not its cost in the plan. */
    public StageHandle reporting(double amount) {
        return new StageHandle(job, name, Math.round(amount));
    }

    public <T> Stage<T> of(Class<T> type, List<Object> inputs, Stage.Work<T> work) {
        return new Stage<>(this, inputs, List.of(), type, work);
    }

    public <T> Stages.Stored<T> result(Class<T> type, List<Object> inputs, Stage.Work<T> work) {
        return of(type, inputs, work).result();
    }
}
