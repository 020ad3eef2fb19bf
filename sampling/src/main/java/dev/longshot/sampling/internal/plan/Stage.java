package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.paths.PathSample;
import java.util.List;
import java.util.Optional;

/**
 * A piece of work whose result may be kept under a hash of its inputs. Those include the hashes of the stages that it reads,
 * so a changed setting redoes exactly what depends on it. A {@link StageHandle} makes one.
 *
 * <p>Inputs are hashed, and most results stored, as JSON. Renaming or adding a component of a record among them therefore
 * orphans what users have stored.
 *
 * @param growth the inputs that its finished work depends on, if it can be asked for more; otherwise none
 * @param type that of its result, which decides how it is stored
 */
public record Stage<T>(
        StageHandle handle, List<Object> inputs, List<Object> growth, Class<T> type, Stage.Work<T> work) {
    /** The stage whose replicates give the answer. */
    public static final String ESTIMATE = "estimate";

    /** The stage that makes paths for a method which has none of its own. */
    public static final String PATHS = "paths";

    /** Every stored hash has this after the stage's name. */
    private static final int HASH_LAYOUT = 1;

    /** A result, the particle-steps that it took, and the paths that it kept. */
    public record Done<T>(T value, long steps, PathSample paths) {
        public Done(T value, long steps) {
            this(value, steps, PathSample.EMPTY);
        }
    }

    /** Computes a result. */
    public interface Work<T> {
        Done<T> run(Seed seed, Workers workers);
    }

    public String name() {
        return handle.name();
    }

    /** Whether its steps are an emulator's. */
    public boolean rehearsed() {
        return handle.job().system().map(Estimation.Subject::simulator).orElse(null) instanceof Rehearsing;
    }

    /** This stage, sharing its finished work with all those that have these inputs. */
    public Stage<T> growing(List<Object> shared) {
        return new Stage<>(handle, inputs, shared, type, work);
    }

    public boolean grows() {
        return !growth.isEmpty();
    }

    /** Does the work, with the random streams of its name. */
    public Done<T> run(Workers workers) {
        String revision = handle.job().revision();
        Seed seed = handle.job().seed(name());
        Ledger ledger = revision.isEmpty() ? workers.ledger() : new RevisedLedger(workers.ledger(), revision);
        Optional<PathLedger> paths = handle.keeping()
                .map(keeping ->
                        new PathLedger(ledger, keeping, handle.job().stages().states(this, keeping)));
        return paths.map(own -> own.finish(work.run(seed, workers.keeping(own)), seed))
                .orElseGet(() -> work.run(seed, workers.keeping(ledger)));
    }

    /** Its result, from the job's store or by running it. */
    public Stages.Stored<T> result() {
        return handle.job().stages().result(this);
    }

    /** The values whose hash its result is kept under. */
    public Object[] identity() {
        return new Object[] {name(), HASH_LAYOUT, withKeep(inputs)};
    }

    /** The values whose hash its checkpoints are kept under. */
    public Object[] family() {
        return new Object[] {name(), HASH_LAYOUT, withKeep(grows() ? growth : inputs)};
    }

    private List<Object> withKeep(List<Object> own) {
        return handle.job()
                .keep()
                .filter(keep -> keep.given() && handle.answers())
                .map(keep -> List.<Object>of(own, keep.identity()))
                .orElse(own);
    }
}
