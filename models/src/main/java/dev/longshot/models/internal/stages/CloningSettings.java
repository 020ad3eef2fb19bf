package dev.longshot.models.internal.stages;

import dev.longshot.models.gan.SwarmSettings;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.splitting.Cloning;
import java.util.Optional;

/** How a splitter's clones are made. */
public sealed interface CloningSettings {
    /** Clones that need no model. */
    record Plain(Cloning cloning) implements CloningSettings {}

    /** Clones from a GAN. */
    sealed interface Learned extends CloningSettings {
        Optional<Double> noise();

        SwarmSettings swarm();
    }

    /** The paper's clones. With {@code calibration} at 0 replicates, they have their parent's observable. */
    record Generated(Optional<Double> noise, Optional<Double> after, SwarmSettings swarm, int calibration, Setting key)
            implements Learned {}

    /** The parent plus a step along the generator's states, whose size is the noise. */
    record Controlled(Optional<Double> noise, SwarmSettings swarm, boolean check) implements Learned {}

    /**
     * Kicks that a network restores to the system's law.
     *
     * @param noise the kick's size, or none to have it chosen
     * @param swarm present if the kicks are a GAN's steps
     * @param checkRuns the trajectories of the paired test
     */
    record Restored(Optional<Double> noise, Optional<SwarmSettings> swarm, boolean check, int checkRuns, Setting key)
            implements CloningSettings {}
}
