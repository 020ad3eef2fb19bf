package dev.longshot.sampling.internal.paths;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.sampling.internal.math.Moments;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PathSampleTest {
    /** Heights 0 to 499, whose weights fall by a factor of e in every 50. Neighbours share their first point. */
    private static PathSample sample() {
        List<PathPoint> starts = IntStream.range(0, 50)
                .mapToObj(i -> new PathPoint(0, i, new double[] {i, -i}, true, null))
                .toList();
        return new PathSample(
                IntStream.range(0, 500)
                        .mapToObj(i -> new PathSample.Path(
                                i / 10,
                                Math.exp(-i / 50.0) * (1 + i % 3),
                                i,
                                new PathPoint(2.5, i, new double[] {i, 1}, false, starts.get(i / 10))))
                        .toList(),
                7);
    }

    private static double beyond(PathSample sample, double height) {
        return Moments.sum(sample.where(own -> own >= height).paths(), PathSample.Path::weight);
    }

    /** The one draw is integrated on a fine grid, so nothing here is random. */
    @ParameterizedTest
    @ValueSource(ints = {1, 7, 60})
    void thinningKeepsTheExpectedWeightBeyondEveryHeight(int most) {
        PathSample all = sample();
        List<PathSample> thinned = IntStream.range(0, 2_000)
                .mapToObj(k -> all.thinned(most, new double[] {400}, (k + 0.5) / 2_000))
                .toList();
        thinned.forEach(own -> assertEquals(most, own.paths().size()));
        for (double height : new double[] {0, 123, 400, 480}) {
            assertEquals(
                    1,
                    Moments.sum(thinned, own -> beyond(own, height)) / thinned.size() / beyond(all, height),
                    0.03 / most + 0.002);
        }
    }

    @Test
    void mostOfWhatIsKeptLiesInTheEventAndTheRestOnTheWay() {
        PathSample thinned = sample().thinned(100, new double[] {400}, 0.3);
        assertTrue(thinned.where(height -> height >= 400).paths().size() > 55);
        assertTrue(thinned.where(height -> height < 100).paths().size() > 3);
    }

    @Test
    void aSampleComesBackWithItsSharedPasts() {
        List<double[]> arrays = new ArrayList<>();
        sample().write(arrays::add);
        PathSample read = PathSample.read(arrays.iterator()::next);
        assertEquals(7, read.steps());
        assertSame(read.ends().get(10).earlier(), read.ends().get(19).earlier());
        assertArrayEquals(
                new double[] {12, -12}, read.ends().get(123).path().get(0).state());
        assertEquals(sample().paths().get(123).weight(), read.paths().get(123).weight());
        assertFalse(read.ends().get(123).regular());
    }
}
