package dev.longshot.models.gan;

import dev.longshot.datasets.Npz;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The losses during training, unweighted, each a mean over the steps since the entry before.
 *
 * @param steps the steps done at each entry, in increasing order; there are at most 200 entries
 * @param content the generator's content loss
 * @param adversarial its adversarial loss
 * @param diversity its diversity loss, which is 0 on average for a perfect generator, and so may be negative
 * @param discriminator the discriminator's loss, which is ln 2 when it can only guess
 */
public record LossHistory(
        double[] steps, double[] content, double[] adversarial, double[] diversity, double[] discriminator) {
    private static final int MAX_ENTRIES = 200;

    /** From every step's outcomes, one per shard. */
    static LossHistory of(List<List<Shard.Outcome>> outcomes) {
        int entries = Math.min(MAX_ENTRIES, outcomes.size());
        int[] ends = IntStream.rangeClosed(0, entries)
                .map(i -> (int) ((long) i * outcomes.size() / entries))
                .toArray();
        Function<ToDoubleFunction<Shard.Outcome>, double[]> means = loss -> Vectors.tabulate(
                entries,
                i -> outcomes.subList(ends[i], ends[i + 1]).stream()
                        .flatMap(List::stream)
                        .mapToDouble(loss)
                        .average()
                        .orElseThrow());
        return new LossHistory(
                Arrays.stream(ends).skip(1).asDoubleStream().toArray(),
                means.apply(outcome -> outcome.generator().content()),
                means.apply(outcome -> outcome.generator().adversarial()),
                means.apply(outcome -> outcome.generator().diversity()),
                means.apply(Shard.Outcome::discriminator));
    }

    static LossHistory from(Npz archive) {
        return new LossHistory(
                archive.values("loss_steps"),
                archive.values("loss_content"),
                archive.values("loss_adversarial"),
                archive.values("loss_diversity"),
                archive.values("loss_discriminator"));
    }

    void addTo(Npz archive) {
        archive.put("loss_steps", steps)
                .put("loss_content", content)
                .put("loss_adversarial", adversarial)
                .put("loss_diversity", diversity)
                .put("loss_discriminator", discriminator);
    }
}
