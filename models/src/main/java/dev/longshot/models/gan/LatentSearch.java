package dev.longshot.models.gan;

import java.util.Arrays;
import dev.longshot.sampling.Cloner;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.List;
import dev.longshot.dynamics.Seed;

import org.apache.commons.math3.util.MathArrays;

/** Finds generated states near given parents, with one swarm per parent and one batch per iteration for all of them. */
record LatentSearch(TrainedGenerator generator, SwarmSettings settings) {
    /** For each brood, as many distinct states as it has clones, the closest first. */
    List<List<double[]>> closest(List<Cloner.Brood<double[]>> broods, Seed seed) {
        Basis basis = generator.space().basis();
        List<double[]> parents = broods.stream().map(brood -> basis.coordinates(brood.parent())).toList();
        List<Swarm<double[]>> swarms = IntStream.range(0, broods.size())
                .mapToObj(i -> new Swarm<double[]>(Math.max(settings.size(), broods.get(i).clones().size()), generator.latentDimension(), seed.child(i).random()))
                .toList();
        double[] observables = IntStream.range(0, broods.size())
                .boxed()
                .flatMapToDouble(i -> DoubleStream.generate(broods.get(i)::observable).limit(swarms.get(i).positions().length))
                .toArray();
        for (int iteration = 0; iteration < settings.iterations(); iteration++) {
            if (iteration > 0) {
                swarms.forEach(Swarm::move);
            }
            double[][] latents = swarms.stream().flatMap(swarm -> Arrays.stream(swarm.positions())).toArray(double[][]::new);
            List<TrainedGenerator.Sample> samples = generator.generate(observables, latents);
            int next = 0;
            for (int i = 0; i < swarms.size(); i++) {
                for (int particle = 0; particle < swarms.get(i).positions().length; particle++) {
                    double[] sample = samples.get(next++).coordinates();
                    swarms.get(i).tell(particle, cost(sample, parents.get(i)), sample);
                }
            }
        }
        return IntStream.range(0, broods.size())
                .mapToObj(i -> swarms.get(i).ranking().stream()
                        .limit(broods.get(i).clones().size())
                        .map(find -> basis.state(find.sample()))
                        .toList())
                .toList();
    }

    static int METRIC = 0;
    private double cost(double[] a, double[] b) {
        if (METRIC == 0) return MathArrays.distance(a, b);
        double s = 0;
        for (int k = 1; k + 1 < 64; k += 2) {
            double na = Math.sqrt(a[k] * a[k] + a[k + 1] * a[k + 1]);
            s -= generator.space().spread()[k] * (a[k] * b[k] + a[k + 1] * b[k + 1]) / na;
        }
        return s;
    }
}
