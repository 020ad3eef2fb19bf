package dev.longshot.pipeline;

import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;

/**
 * The GAN's cloner, trained and perhaps calibrated.
 *
 * @param sized for controlled clones, the cloner at any multiple of their size
 * @param inputs what decides its clones
 */
record GanCloning(
        Cloner<double[]> cloner,
        Optional<DoubleFunction<Cloner<double[]>>> sized,
        List<Object> inputs,
        Outcome.Learned learned) {
    /** The estimates, with what the calibration knows of the bias of the paper's clones. */
    List<Estimate> allowForBias(Findings findings) {
        if (sized.isPresent() || findings.clones(Clones.Origin.GENERATED).count() == 0) {
            return findings.estimates();
        }
        return learned.calibration()
                .map(calibration -> calibration.allowFor(findings.estimates()))
                .orElseGet(() -> findings.estimates().stream()
                        .map(estimate -> estimate.doubted(
                                "uncalibrated GAN clones can bias a probability severalfold, which the interval "
                                        + "does not include; remove estimator.cloning.calibration"))
                        .toList());
    }
}
