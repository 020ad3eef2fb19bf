package dev.longshot.models.internal.emulator;

import dev.longshot.models.internal.stages.NamedFile;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.Optional;

/** An emulator that is a network, trained on plain runs of the system or read from a file. */
public final class LearnedEmulation {
    public static final String FILE = "emulator.npz";

    private LearnedEmulation() {}

    /** @param model a trained one, if the configuration names it */
    public static Emulation of(Estimation.Subject system, Optional<NamedFile> model, Setting key) {
        throw key.error("learned emulators are being built");
    }
}
