package dev.longshot.pipeline;

import dev.longshot.models.gan.Assessment;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.LossHistory;
import dev.longshot.sampling.Cloner;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/** The figures of a trained GAN. */
final class ModelFigures {
    /** Modes weaker than this share of the strongest are rounding error. */
    private static final double FAINTEST = 1e-9;

    private ModelFigures() {}

    static List<Figure> of(Gan gan) {
        return List.of(losses(gan.losses()), observables(gan.assessment()), spectra(gan.assessment()));
    }

    static Figure clones(Cloner.Brood<double[]> example) {
        return Figure.of(
                "clones",
                "Clones over their parent",
                "A held-out state at the 90th percentile of Q, and clones made for it as in the run.",
                () -> {
                    Plot plot = Plot.linear("position", "state");
                    double[] positions = Plot.indices(example.parent());
                    for (int i = 0; i < example.clones().size(); i++) {
                        plot.line(
                                "clone " + (i + 1), positions, example.clones().get(i), Plot.COLOURS.get(i));
                    }
                    return plot.line("parent", positions, example.parent(), Plot.BLACK)
                            .chart();
                });
    }

    private static Figure losses(LossHistory losses) {
        return Figure.of(
                "losses",
                "Training losses",
                "Unweighted. Balancing aims the discriminator's loss at 0.46 to 0.6. The diversity loss is noisy about 0 once the moments match, and negative values are not drawn.",
                () -> Plot.logarithmic("step", "loss")
                        .line("content", losses.steps(), losses.content(), Plot.BLUE)
                        .line("adversarial", losses.steps(), losses.adversarial(), Plot.ORANGE)
                        .line("diversity", losses.steps(), losses.diversity(), Plot.GREEN)
                        .line("discriminator", losses.steps(), losses.discriminator(), Plot.BLACK)
                        .chart());
    }

    private static Figure observables(Assessment test) {
        return Figure.of(
                "asked-and-generated",
                "Asked against generated Q",
                "For held-out values of Q. The generator's last layer stretches each state onto the diagonal.",
                () -> Plot.linear("asked Q", "generated Q")
                        .points("before the stretch", test.asked(), test.unstretched(), Plot.ORANGE)
                        .points("generated", test.asked(), test.generated(), Plot.BLUE)
                        .chart());
    }

    private static Figure spectra(Assessment test) {
        double floor = FAINTEST * StatUtils.max(test.realSpectrum());
        double[] real = Arrays.stream(test.realSpectrum())
                .map(energy -> energy > floor ? energy : 0)
                .toArray();
        return Figure.of(
                "spectra",
                "Real against generated spectra",
                "Mean energy per Fourier mode, at the held-out values of Q.",
                () -> Plot.logarithmic("mode", "energy")
                        .line("held-out", Plot.indices(real), real, Plot.BLACK)
                        .points("generated", Plot.indices(real), test.generatedSpectrum(), Plot.BLUE)
                        .chart());
    }
}
