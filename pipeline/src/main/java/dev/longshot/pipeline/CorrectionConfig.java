package dev.longshot.pipeline;

import java.util.Optional;

/**
 * The {@code estimator} of a design: true runs, steered by the surrogate, that make the probabilities unbiased.
 *
 * @param model an earlier design's surrogate, whose runs then take the place of a new design
 */
record CorrectionConfig(int particles, int replicates, Optional<InputFile> model) {
    private static final int BUDGET = 4_000;
    private static final int REPLICATES = 40;

    /** @param designRuns those that a new design would take from the budget */
    static CorrectionConfig read(Section section, int designRuns) {
        section.knowing("type", "weights", "particles", "replicates", "budget")
                .get("type", Kind.oneOf("splitting"), "splitting");
        Section weights = section.section("weights").knowing("type", "model");
        weights.get("type", Kind.oneOf("surrogate"), "surrogate");
        Optional<InputFile> model = weights.file("model");
        if (section.has("replicates") && section.has("budget")) {
            throw section.key("budget").error("give a budget or a number of replicates, not both");
        }
        Kind<Integer> size = Kind.count(2, 100_000);
        if (section.has("replicates")) {
            return new CorrectionConfig(
                    section.get("particles", size, BUDGET / REPLICATES),
                    section.required("replicates", Kind.count(1, Size.MAX_REPLICATES)),
                    model);
        }
        int spent = model.isPresent() ? 0 : designRuns;
        int left = section.get("budget", Kind.count(1, 100_000_000), BUDGET + spent) - spent;
        int particles = section.get("particles", size, Math.max(2, Math.min(10_000, left / REPLICATES)));
        if (left < particles) {
            throw section.key("budget")
                    .error("it is too small: the design takes " + spent + " runs, and one replicate " + particles);
        }
        return new CorrectionConfig(particles, Math.min(Size.MAX_REPLICATES, left / particles), model);
    }
}
