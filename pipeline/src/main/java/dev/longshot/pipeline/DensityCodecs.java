package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.sampling.Instanton;
import dev.longshot.sampling.Reweighted;
import java.util.List;
import java.util.stream.IntStream;

/** How the stages of instantons and Hybrid Monte Carlo are stored. */
final class DensityCodecs {
    static final Stage.Codec<Reweighted> REWEIGHTED = new Stage.Codec<>(
            found -> Npz.empty()
                    .put(
                            "json",
                            Json.write(
                                    new Reweighted(found.estimates(), new double[0][], found.blowUps(), found.steps())))
                    .put("replicates", found.replicates()),
            archive -> {
                Reweighted found = Json.read(archive.text("json"), Reweighted.class);
                return new Reweighted(
                        found.estimates(), archive.array("replicates").rows(), found.blowUps(), found.steps());
            });

    static final Stage.Codec<List<Instanton>> INSTANTONS = new Stage.Codec<>(
            all -> {
                Npz archive = Npz.empty()
                        .put(
                                "summary",
                                all.stream()
                                        .map(one -> new double[] {
                                            one.value(),
                                            one.action(),
                                            one.multiplier(),
                                            one.residual(),
                                            one.curvature(),
                                            one.ways()
                                        })
                                        .toArray(double[][]::new));
                IntStream.range(0, all.size())
                        .forEach(i -> archive.put(
                                "controls_" + i, all.get(i).controls().toArray(double[][]::new)));
                return archive;
            },
            archive -> {
                double[][] rows = archive.array("summary").rows();
                return IntStream.range(0, rows.length)
                        .mapToObj(i -> new Instanton(
                                rows[i][0],
                                rows[i][1],
                                rows[i][2],
                                rows[i][3],
                                rows[i][4],
                                (int) rows[i][5],
                                List.of(archive.array("controls_" + i).rows())))
                        .toList();
            });

    private DensityCodecs() {}
}
