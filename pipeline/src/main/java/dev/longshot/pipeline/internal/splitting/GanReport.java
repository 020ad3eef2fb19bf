package dev.longshot.pipeline.internal.splitting;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Assessment;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.LossHistory;
import dev.longshot.models.internal.stages.LearnedParts;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;

/** What a report says of a trained GAN: figures, a table and warnings. */
final class GanReport {
    /** Modes weaker than this share of the strongest are rounding error. */
    private static final double FAINTEST = 1e-9;

    private static final double DEVIATION_ERROR = 0.1;
    private static final double SPECTRUM_ERROR = 0.25;

    private GanReport() {}

    /**
     * What a run's learned parts add to its report.
     *
     * @param judged whether the GAN's own errors are warned of
     */
    static TailReport.Extras extras(
            LearnedParts parts,
            Optional<Calibration> calibration,
            boolean judged,
            Map<String, AtomicFiles.Content> files,
            List<InputFile> sources,
            Seed seed) {
        Optional<Assessment> test = parts.gan().map(Gan::assessment);
        List<Figure> figures = new ArrayList<>();
        parts.example(seed).map(GanReport::clones).ifPresent(figures::add);
        parts.gan().map(GanReport::of).ifPresent(figures::addAll);
        return new TailReport.Extras(
                calibration.map(GanReport::note).orElse(""),
                test.filter(any -> judged).map(GanReport::warnings).orElse(List.of()),
                figures,
                test.map(GanReport::table).stream().toList(),
                files,
                sources,
                test);
    }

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
        double[] real = Vectors.map(test.realSpectrum(), energy -> energy > floor ? energy : 0);
        return Figure.of(
                "spectra",
                "Real against generated spectra",
                "Mean energy per Fourier mode, at the held-out values of Q.",
                () -> Plot.logarithmic("mode", "energy")
                        .line("held-out", Plot.indices(real), real, Plot.BLACK)
                        .points("generated", Plot.indices(real), test.generatedSpectrum(), Plot.BLUE)
                        .chart());
    }

    static TextTable table(Assessment test) {
        return new TextTable(
                "The GAN on held-out snapshots",
                List.of("measure", "error"),
                List.of(
                        List.of("Q, root mean square", Numbers.percent(test.observableError())),
                        List.of("Q before the generator's final stretch", Numbers.percent(test.unstretchedError())),
                        List.of("deviation given Q, worst of 5 classes", Numbers.percent(test.deviationError())),
                        List.of(
                                "spectrum, worst of the modes with 95% of the energy",
                                Numbers.percent(test.spectrumError()))));
    }

    static List<String> warnings(Assessment test) {
        return test.deviationError() <= DEVIATION_ERROR && test.spectrumError() <= SPECTRUM_ERROR
                ? List.of()
                : List.of("the GAN misses the held-out snapshots' deviation by "
                        + Numbers.percent(test.deviationError()) + " and their spectrum by "
                        + Numbers.percent(test.spectrumError()) + "; raise gan.steps, or give it more snapshots");
    }

    /** What a calibration did, to end a report's summary. */
    static String note(Calibration calibration) {
        return " The clones' Q is moved from their parent's by " + Numbers.brief(calibration.offset())
                + ", which matches the pilot's tail at " + Numbers.brief(calibration.level())
                + ". Without that, the probability there was " + Numbers.brief(calibration.uncalibratedRatio())
                + " times the pilot's. The errors include what remains uncertain.";
    }
}
