package dev.longshot.models.internal.torch;

import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Gates;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.engine.Rectifiers;
import dev.longshot.models.internal.nn.Chain;
import dev.longshot.models.internal.nn.Layer;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Statistics;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.bytedeco.pytorch.Scalar;
import org.bytedeco.pytorch.Tensor;
import org.bytedeco.pytorch.TensorOptional;
import org.bytedeco.pytorch.TensorVector;
import org.bytedeco.pytorch.global.torch;

/**
 * One forward pass, in PyTorch's operations. Activations have the axes (sample, channel, position…), with the channels of a position side by side
 * in memory, as Longshot's own rows have them and as oneDNN and cuDNN like them. A line is a plane of one row, for the sake of that layout.
 */
final class TorchLayers {
    private final TorchDevice device;
    private final boolean frozen;
    private final Function<Layer.Fixed, Tensor> fixed;

    /** The stretches of the parameters, by their offsets. One split costs far less on the way back than a slice for each. */
    private final Map<Integer, Tensor> stretches = new HashMap<>();

    private final List<Measured> measured = new ArrayList<>();

    /**
     * A batch's statistics, which are to be blended into the stored ones.
     *
     * @param correction takes PyTorch's variance, which is unbiased, to the batch's own
     */
    private record Measured(Layer.Normalised layer, Tensor means, Tensor variances, double correction) {}

    TorchLayers(TorchDevice device, NetworkParameters parameters, Tensor flat, Function<Layer.Fixed, Tensor> fixed) {
        this.device = device;
        this.fixed = fixed;
        frozen = parameters.frozen();
        long[] lengths = parameters.stretches();
        TensorVector parts = flat.split_with_sizes(lengths);
        for (int k = 0, offset = 0; k < lengths.length; offset += (int) lengths[k++]) {
            stretches.put(offset, parts.get(k));
        }
    }

    /** A chain's output, from its input. Both have a row for each sample. */
    Tensor rows(Chain chain, Tensor input) {
        return rows(through(chain.layers(), shaped(input, chain.lattice())));
    }

    /** Moves the stored statistics towards those of this pass, with one copy from the device. */
    void record(Buffer values) {
        if (measured.isEmpty()) {
            return;
        }
        Buffer found = device.engine()
                .zeros(measured.stream()
                        .mapToInt(own -> 2 * own.layer.channels())
                        .sum());
        TorchDevice.download(
                torch.cat(new TensorVector(measured.stream()
                        .flatMap(own -> Stream.of(own.means, own.variances))
                        .toArray(Tensor[]::new))),
                found);
        int next = 0;
        for (Measured own : measured) {
            int channels = own.layer.channels();
            Buffer stored = values.slice(own.layer.offset() + 2 * channels, 2 * channels);
            for (int k = 0; k < 2 * channels; k++) {
                stored.add(
                        k,
                        own.layer.statistics().blend()
                                * (found.get(next++) * (k < channels ? 1 : own.correction) - stored.get(k)));
            }
        }
    }

    private Tensor through(List<Layer> layers, Tensor input) {
        Tensor x = input;
        for (Layer layer : layers) {
            x = apply(layer, x);
        }
        return x;
    }

    private Tensor apply(Layer layer, Tensor x) {
        if (layer instanceof Layer.Linear linear) {
            Tensor weights = stretch(linear.offset());
            Tensor biases = stretch(linear.offset() + linear.weights());
            return linear.from().points() == 1 && linear.width() == 1
                    ? dense(x, weights, biases)
                    : convolved(linear, x, weights, biases);
        }
        if (layer instanceof Layer.Fixed given) {
            int weights = given.parameters().length - given.units();
            Tensor all = fixed.apply(given);
            return dense(x, all.narrow(0, 0, weights), all.narrow(0, weights, given.units()));
        }
        if (layer instanceof Layer.Rectified rectified) {
            return torch.prelu(x, stretch(rectified.offset()));
        }
        if (layer instanceof Layer.Normalised normalised) {
            return normalised(normalised, x);
        }
        if (layer instanceof Layer.Gated) {
            TensorVector halves = x.chunk(2, 1);
            Tensor gate = torch.hardtanh(halves.get(1), new Scalar(-Gates.EDGE), new Scalar(Gates.EDGE));
            return halves.get(0).mul(gate.sub(gate.pow(new Scalar(3)), new Scalar(Gates.CUBIC)));
        }
        if (layer instanceof Layer.Reshaped reshaped) {
            return shaped(rows(x), reshaped.lattice());
        }
        if (layer instanceof Layer.Residual residual) {
            return x.add(through(residual.body(), x));
        }
        Chain side = ((Layer.Joined) layer).side();
        return x.add(through(
                side.layers(),
                shaped(device.rows(side.input().values(), side.input().shape()), side.lattice())));
    }

    private static Tensor dense(Tensor x, Tensor weights, Tensor biases) {
        return shaped(torch.addmm(biases, rows(x), weights.view(-1, biases.size(0))), Lattice.POINT);
    }

    private static Tensor convolved(Layer.Linear layer, Tensor input, Tensor weights, Tensor biases) {
        List<Lattice.Side> from = sides(layer.from());
        int rank = from.size();
        int absent = rank - layer.from().sides().size();
        long margin = (long) layer.reach() * (layer.width() / 2);
        // With the axes in the order of the memory, the gradients of the padding keep that order too.
        Tensor x = input.movedim(1, -1);
        for (int axis = absent; axis < rank; axis++) {
            x = from.get(axis).periodic() && margin > 0 ? wrapped(x, axis + 1, margin) : x;
        }
        long[] taps = LongStream.concat(
                        along(rank, axis -> axis < absent ? 1 : layer.width()),
                        LongStream.of(layer.channels(), layer.filters()))
                .toArray();
        Tensor kernel = weights.view(taps)
                .permute(LongStream.concat(LongStream.of(rank + 1L, rank), LongStream.range(0, rank))
                        .toArray());
        return torch.convolution(
                x.movedim(-1, 1),
                kernel,
                new TensorOptional(biases),
                along(
                                rank,
                                axis -> from.get(axis).points()
                                        / sides(layer.to()).get(axis).points())
                        .toArray(),
                along(rank, axis -> axis < absent || from.get(axis).periodic() ? 0 : margin)
                        .toArray(),
                along(rank, axis -> axis < absent ? 1 : layer.reach()).toArray(),
                false,
                new long[rank],
                1);
    }

    /** PyTorch's own circular padding would lose the layout. */
    private static Tensor wrapped(Tensor x, int axis, long margin) {
        long points = x.size(axis);
        if (2 * margin > points) {
            // A short axis may go round more than once.
            long turns = (margin + points - 1) / points;
            Tensor[] copies = Collections.nCopies((int) (2 * turns + 1), x).toArray(Tensor[]::new);
            return torch.cat(new TensorVector(copies), axis).narrow(axis, turns * points - margin, points + 2 * margin);
        }
        TensorVector parts = x.split_with_sizes(new long[] {margin, points - 2 * margin, margin}, axis);
        return torch.cat(new TensorVector(parts.get(2), parts.get(0), parts.get(1), parts.get(2), parts.get(0)), axis);
    }

    private Tensor normalised(Layer.Normalised layer, Tensor x) {
        IntFunction<Tensor> part = k -> stretch(layer.offset() + k * layer.channels());
        Tensor means = frozen ? part.apply(2) : torch.zeros_like(part.apply(2));
        Tensor variances = frozen ? part.apply(3) : torch.zeros_like(part.apply(3));
        if (!frozen && layer.statistics() == Statistics.RECORDED) {
            measured.add(new Measured(layer, means, variances, 1 - (double) layer.channels() / x.numel()));
        }
        return torch.batch_norm(
                x,
                new TensorOptional(part.apply(0)),
                new TensorOptional(part.apply(1)),
                new TensorOptional(means),
                new TensorOptional(variances),
                !frozen,
                1,
                Rectifiers.EPSILON,
                true);
    }

    private Tensor stretch(int offset) {
        return Objects.requireNonNull(stretches.get(offset));
    }

    private static Tensor shaped(Tensor rows, Lattice lattice) {
        List<Lattice.Side> sides = sides(lattice);
        long[] lengths = LongStream.concat(
                        LongStream.concat(
                                LongStream.of(rows.size(0)), sides.stream().mapToLong(Lattice.Side::points)),
                        LongStream.of(-1))
                .toArray();
        return rows.reshape(lengths).movedim(-1, 1);
    }

    private static Tensor rows(Tensor x) {
        return x.movedim(1, -1).reshape(x.size(0), -1);
    }

    private static List<Lattice.Side> sides(Lattice lattice) {
        return lattice.sides().size() > 1
                ? lattice.sides()
                : List.of(new Lattice.Side(1, false), lattice.sides().get(0));
    }

    private static LongStream along(int rank, IntToLongFunction value) {
        return IntStream.range(0, rank).mapToLong(value);
    }
}
