package dev.longshot.models.design;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Covariance;
import dev.longshot.models.internal.gp.CovarianceKernel;
import dev.longshot.models.internal.gp.Discrepancy;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Likelihood;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.gp.PosteriorVariance;
import dev.longshot.models.internal.gp.RunSample;
import dev.longshot.models.internal.gp.VarianceReduction;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Minimum;
import dev.longshot.models.internal.math.Minimum.Objective;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The fixed values come from the authors' package and an independent implementation, on a 5 × 5 grid of the oscillator. */
class CriteriaTest {
    private static final BlackBox OSCILLATOR = BlackBox.oscillator(2);
    private static final double[] CANDIDATE = {1.5, -1};
    private static final double[][] GRID = IntStream.range(0, 25)
            .mapToObj(i -> new double[] {3 * (i % 5) - 6, 3 * (i / 5) - 6})
            .toArray(double[][]::new);
    private static final double[] OUTPUTS = Arrays.stream(GRID)
            .mapToDouble(x -> OSCILLATOR.output(x, Seed.of(0)))
            .toArray();
    private static final OutputScale SCALE = OutputScale.of(OUTPUTS, false);
    private static final double[] STANDARDISED =
            Arrays.stream(OUTPUTS).map(SCALE::standardised).toArray();

    private static GaussianProcess process(CovarianceKernel kernel) {
        return new GaussianProcess(new Covariance(kernel, 1, new double[] {2.5, 4}, 1e-3 + 1e-8), GRID, STANDARDISED);
    }

    private static void assertGradient(Objective objective, double[] at) {
        double[] gradient = new double[at.length];
        objective.value(at, gradient);
        for (int j = 0; j < at.length; j++) {
            double[] up = at.clone();
            double[] down = at.clone();
            up[j] += 1e-5;
            down[j] -= 1e-5;
            assertEquals(
                    (objective.value(up, new double[at.length]) - objective.value(down, new double[at.length])) / 2e-5,
                    gradient[j],
                    1e-7);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1, 0, -0.1780050453",
        "0, 1, 0.0090945303",
        "2, -1, -0.5090991987",
        "3, 2, -1.1165159708",
        "-4, 3, 2.1751432314",
        "6, 6, -1.8259213677"
    })
    void theOscillatorMatchesItsPublishedMap(double first, double second, double output) {
        assertEquals(output, OSCILLATOR.output(new double[] {first, second}, Seed.of(0)), 1e-10);
    }

    @Test
    void theBoreholeFollowsItsFormula() {
        double c = Math.log(2_000 / 0.1);
        assertEquals(
                2 * Math.PI * 9e4 * 300 / (c * (1 + 2 * 1_400 * 9e4 / (c * 0.01 * 1e4) + 9e4 / 90)),
                BlackBox.borehole().output(new double[] {0.1, 2_000, 9e4, 1_050, 90, 750, 1_400, 1e4}, Seed.of(0)),
                1e-10);
    }

    /** ½(yᵀK⁻¹y + ln det K + n ln 2π). */
    private static double negativeLogLikelihood(GaussianProcess process) {
        int n = process.size();
        double[] inverse = new double[n * n];
        for (int i = 0; i < n; i++) {
            double[] unit = new double[n];
            unit[i] = 1;
            System.arraycopy(process.solve(unit), 0, inverse, i * n, n);
        }
        double logDeterminant = -Cholesky.of(inverse, n).orElseThrow().logDeterminant();
        double misfit = Vectors.dot(process.outputs(), process.solve(process.outputs()));
        return (misfit + logDeterminant + n * Math.log(2 * Math.PI)) / 2;
    }

    @Test
    void theProcessMatchesFixedValues() {
        GaussianProcess process = process(CovarianceKernel.GAUSSIAN);
        GaussianProcess.Posterior posterior = process.posterior(new double[][] {CANDIDATE});
        assertEquals(12.69196154, negativeLogLikelihood(process), 1e-8);
        assertEquals(-0.52143403, SCALE.natural(posterior.means()[0]), 1e-8);
        assertEquals(0.03173145, Math.pow(posterior.deviations()[0], 2), 1e-8);
    }

    @Test
    void theCriteriaMatchFixedValues() {
        GaussianProcess process = process(CovarianceKernel.GAUSSIAN);
        GaussianMixture weight = new GaussianMixture(List.of(
                new GaussianMixture.Part(0.6, Normal.of(new double[] {3, 0.5}, new double[] {1, 0.3, 0.3, 2})),
                new GaussianMixture.Part(0.4, Normal.isotropic(new double[] {-3, 0}, 1))));
        double[] gradient = new double[2];
        double value = new VarianceReduction(process, weight).value(CANDIDATE, gradient);
        assertEquals(0.00880057, value, 1e-8);
        assertArrayEquals(new double[] {-2.492101e-5, 1.332513e-3}, gradient, 1e-9);
        double variance = PosteriorVariance.at(process, CANDIDATE).value();
        assertEquals(0.00853170, value * variance / (variance + 1e-3), 1e-8);
        assertEquals(
                0.01033254,
                new VarianceReduction(process, GaussianMixture.of(Normal.isotropic(new double[2], 1)))
                        .value(CANDIDATE, gradient),
                1e-8);
        // A very wide normal, times its normalising constant, is the unit weight.
        assertEquals(
                2.49508083,
                2
                        * Math.PI
                        * 1e12
                        * new VarianceReduction(process, GaussianMixture.of(Normal.isotropic(new double[2], 1e6)))
                                .value(CANDIDATE, gradient),
                1e-7);
        assertGradient(new VarianceReduction(process, weight)::value, new double[] {-2.2, 4.1});
    }

    @ParameterizedTest
    @EnumSource(CovarianceKernel.class)
    void gradientsMatchFiniteDifferences(CovarianceKernel kernel) {
        assertGradient(new Likelihood(kernel, GRID, STANDARDISED), new double[] {0.8, 1.3, -4});
        double[] errors = Arrays.stream(STANDARDISED)
                .map(output -> 0.1 * Math.abs(output))
                .toArray();
        RunSample erring =
                new RunSample(GRID, STANDARDISED, errors, new int[GRID.length], 0, new boolean[] {false, true});
        assertGradient(new Likelihood(kernel, erring), new double[] {0.8, 1.3, -4, 0.5});
        assertGradient(new Likelihood(kernel, erring, true), new double[] {0.8, 1.3, -4, 0.5, 0.2, -1, 0.4, 0.3});
        GaussianProcess base = new GaussianProcess(
                new Covariance(kernel, 1, new double[] {2.5, 4}, 1e-3),
                Arrays.copyOf(GRID, 4),
                Arrays.copyOf(errors, 4));
        assertGradient(new Discrepancy(base, erring), new double[] {0.8, 1.3, -4, -1, 0.7});
        assertGradient(PosteriorVariance.of(process(kernel)), CANDIDATE);
    }

    @Test
    void theFittedObjectiveIsTheLikelihoodAtTheBestSignal() {
        Likelihood likelihood = new Likelihood(CovarianceKernel.MATERN_52, GRID, STANDARDISED);
        assertEquals(
                negativeLogLikelihood(
                        new GaussianProcess(likelihood.covariance(likelihood.usual()), GRID, STANDARDISED)),
                25 * likelihood.value(likelihood.usual(), new double[3]),
                1e-9);
    }

    @Test
    void leavingOneOutMatchesRefitting() {
        GaussianProcess whole = process(CovarianceKernel.MATERN_32);
        GaussianProcess.Posterior last = new GaussianProcess(
                        whole.covariance(), Arrays.copyOf(GRID, 24), Arrays.copyOf(STANDARDISED, 24))
                .posterior(new double[][] {GRID[24]});
        assertEquals(STANDARDISED[24] - last.means()[0], whole.leaveOneOut().errors()[24], 1e-10);
        assertEquals(
                Math.pow(last.deviations()[0], 2) + whole.covariance().noise(),
                Math.pow(whole.leaveOneOut().deviations()[24], 2),
                1e-10);
    }

    @Test
    void aBoxedMinimumMayLieOnItsBound() {
        Minimum found = Minimum.inBox(
                new double[] {0, 0},
                (x, gradient) -> {
                    gradient[0] = 2 * (x[0] - 3);
                    gradient[1] = 20 * (x[1] + 0.25);
                    return Math.pow(x[0] - 3, 2) + 10 * Math.pow(x[1] + 0.25, 2);
                },
                100);
        assertArrayEquals(new double[] {1, -0.25}, found.at(), 1e-3);
    }

    @Test
    void aMixtureFollowsTheWeightsOfItsPoints() {
        double[][] points = IntStream.rangeClosed(-800, 800)
                .mapToObj(i -> new double[] {i / 100.0})
                .toArray(double[][]::new);
        GaussianMixture truth = new GaussianMixture(List.of(
                new GaussianMixture.Part(0.3, Normal.isotropic(new double[] {-3}, 0.5)),
                new GaussianMixture.Part(0.7, Normal.isotropic(new double[] {3}, 1))));
        GaussianMixture fitted = GaussianMixture.fit(
                points,
                Arrays.stream(points)
                        .mapToDouble(x -> Math.exp(truth.logDensity(x)))
                        .toArray(),
                2,
                0,
                Seed.of(1).random());
        for (double x : new double[] {-3.5, -3, 2, 4}) {
            assertEquals(truth.logDensity(new double[] {x}), fitted.logDensity(new double[] {x}), 0.01);
        }
    }
}
