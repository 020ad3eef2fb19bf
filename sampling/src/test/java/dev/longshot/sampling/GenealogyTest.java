package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.population.Genealogy;
import dev.longshot.sampling.internal.population.Parentage;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;

class GenealogyTest {
    /** Against the plain way: every particle carries a copy of its whole path. */
    @Test
    void keepsEveryLivingLineAndNoDeadBranch() {
        UniformRandomProvider random = Seed.of(1).random();
        for (int trial = 0; trial < 100; trial++) {
            Genealogy tree = new Genealogy();
            List<List<Double>> paths = Collections.nCopies(random.nextInt(1, 30), List.of());
            for (int time = random.nextInt(1, 15); time > 0; time--) {
                double[] values = random.doubles(paths.size()).toArray();
                tree.record(-time, values);
                int[] parents = random.ints(random.nextInt(1, 30), 0, paths.size())
                        .sorted()
                        .toArray();
                tree.reproduce(new Parentage(new int[0], parents, new int[0]));
                List<List<Double>> before = paths;
                paths = Arrays.stream(parents)
                        .mapToObj(parent -> Stream.concat(before.get(parent).stream(), Stream.of(values[parent]))
                                .toList())
                        .toList();
            }
            tree.sweep();
            for (int i = 0; i < paths.size(); i++) {
                assertEquals(paths.get(i), Arrays.stream(tree.path(i)).boxed().toList());
            }
            for (int g = 0; g < tree.sizes().length; g++) {
                int generation = g;
                assertEquals(
                        paths.stream()
                                .map(path -> path.get(generation))
                                .distinct()
                                .count(),
                        tree.sizes()[g]);
            }
        }
    }
}
