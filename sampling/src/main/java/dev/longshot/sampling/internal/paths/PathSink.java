package dev.longshot.sampling.internal.paths;

/** Takes the samples of an answer's replicates. A ledger that is one has the methods record their paths. */
public interface PathSink {
    Keeping keeping();

    StateStore store();

    /** It is called on the thread of the replicate's task. A later sample takes the place of an earlier one. */
    void accept(int replicate, PathSample sample);
}
