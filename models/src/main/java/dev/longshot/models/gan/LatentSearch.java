package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.models.internal.state.Alignment;
import dev.longshot.models.internal.state.Basis;
import dev.longshot.models.internal.state.Expansion;
import dev.longshot.models.internal.state.Images;
import dev.longshot.models.internal.state.Waves;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Finds generated states near given parents, with one swarm per parent and one batch per iteration for all of them. */
record LatentSearch(TrainedGenerator generator, Symmetry symmetry, SwarmSettings settings) {
    /** What is wanted for one parent: this many states with this observable. */
    record Request(double[] parent, double observable, int count) {}

    private record Candidate(double[] coordinates, int element) {}

    /** A generated state, in the image under the symmetry's element that is closest to the parent. */
    record Match(double[] state, double[] latent, int element) {}

    /** The image of the state with these coordinates. */
    double[] image(int element, double[] coordinates) {
        Expansion basis = generator.space().basis();
        return basis instanceof Waves waves
                ? Images.apply(waves.climate().shape(), element, basis.state(coordinates))
                : symmetry.apply(element, basis.state(coordinates));
    }

    /** For each request, distinct states, the closest first. */
    List<List<Match>> closest(List<Request> requests, Seed seed) {
        Expansion basis = generator.space().basis();
        List<double[]> parents = requests.stream()
                .map(request -> basis.coordinates(request.parent()))
                .toList();
        List<Swarm<Candidate>> swarms = IntStream.range(0, requests.size())
                .mapToObj(i -> new Swarm<Candidate>(
                        Math.max(settings.size(), requests.get(i).count()),
                        generator.latentDimension(),
                        seed.child(i).random()))
                .toList();
        double[] observables = IntStream.range(0, requests.size())
                .boxed()
                .flatMapToDouble(i -> DoubleStream.generate(requests.get(i)::observable)
                        .limit(swarms.get(i).positions().length))
                .toArray();
        for (int iteration = 0; iteration < settings.iterations(); iteration++) {
            if (iteration > 0) {
                swarms.forEach(Swarm::move);
            }
            double[][] latents = swarms.stream()
                    .flatMap(swarm -> Arrays.stream(swarm.positions()))
                    .toArray(double[][]::new);
            List<TrainedGenerator.Sample> samples = generator.generate(observables, latents);
            int next = 0;
            for (int i = 0; i < swarms.size(); i++) {
                for (int particle = 0; particle < swarms.get(i).positions().length; particle++) {
                    double[] sample = samples.get(next++).coordinates();
                    Alignment best = basis instanceof Waves waves
                            ? waves.closest(parents.get(i), sample)
                            : Alignment.of(parents.get(i), sample, (Basis) basis, symmetry);
                    if (!Double.isFinite(best.squaredDistance())) {
                        throw new IllegalStateException(
                                "the generator gave a state that is not finite, for the observable "
                                        + requests.get(i).observable());
                    }
                    swarms.get(i).tell(particle, best.squaredDistance(), new Candidate(sample, best.element()));
                }
            }
        }
        return IntStream.range(0, requests.size())
                .mapToObj(i -> swarms.get(i).ranking().stream()
                        .limit(requests.get(i).count())
                        .map(find -> new Match(
                                image(find.sample().element(), find.sample().coordinates()),
                                find.position(),
                                find.sample().element()))
                        .toList())
                .toList();
    }
}
