package dev.longshot.dynamics;

/** A simulator outside Longshot could not do what was asked for one particle. No estimate can leave that out. */
public final class SimulatorException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int particle;
    private final String problem;

    /**
     * A failure of one particle.
     *
     * @param particle its index, from 0, in the batch that was asked for
     * @param problem what went wrong; the message is this after the index
     */
    public SimulatorException(int particle, String problem) {
        super("particle " + particle + ": " + problem);
        this.particle = particle;
        this.problem = problem;
    }

    /**
     * The same, for a batch that starts at this particle of a larger one.
     *
     * @param first the index, from 0, of this batch's first particle in the larger one
     * @return a new exception; this one is unchanged
     */
    public SimulatorException after(int first) {
        return new SimulatorException(first + particle, problem);
    }
}
