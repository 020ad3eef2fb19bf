package dev.longshot.pipeline.internal.paths;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RouteGroupsTest {
    @Test
    void aLightRouteIsFoundBesideAHeavyOneAndGetsItsShare() {
        double[][] features = IntStream.range(0, 40)
                .mapToObj(i -> new double[] {i < 30 ? 0 : 10, 0.01 * i})
                .toArray(double[][]::new);
        List<RouteGroups.Route> routes = RouteGroups.of(features, Vectors.tabulate(40, i -> i < 30 ? 3 : 1), 2);
        assertEquals(
                List.of(0.9, 0.1), routes.stream().map(RouteGroups.Route::share).toList());
        assertTrue(routes.get(0).typical() < 30 && routes.get(1).typical() >= 30);
    }
}
