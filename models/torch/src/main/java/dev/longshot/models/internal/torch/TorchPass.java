package dev.longshot.models.internal.torch;

import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.nn.Chain;
import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.NetworkParameters;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.bytedeco.pytorch.BoolOptional;
import org.bytedeco.pytorch.Tensor;
import org.bytedeco.pytorch.TensorVector;
import org.bytedeco.pytorch.global.torch;
import org.jspecify.annotations.Nullable;

/** One copy of a network under PyTorch. A forward pass takes the parameters and the batch to the device, and a backward one brings the gradients back. */
final class TorchPass implements Device.Pass {
    private final TorchDevice device;
    private final Chain chain;
    private final NetworkParameters parameters;
    private final dev.longshot.models.internal.nn.Tensor output;
    private final Buffer inputGradient;
    private final Buffer gradient;

    /** What never changes goes to the device once: fixed layers, and a frozen network's parameters. */
    private final IdentityHashMap<Object, Tensor> constants = new IdentityHashMap<>();

    /** The last forward pass, whose graph the backward one follows. */
    private @Nullable Recorded last;

    private record Recorded(Tensor parameters, Tensor input, Tensor output) {}

    TorchPass(TorchDevice device, Chain chain, NetworkParameters parameters) {
        this.device = device;
        this.chain = chain;
        this.parameters = parameters;
        Engine engine = parameters.engine();
        output = dev.longshot.models.internal.nn.Tensor.zeros(chain.output(), engine);
        inputGradient =
                engine.zeros(parameters.frozen() ? 0 : chain.input().shape().size());
        gradient = engine.zeros(
                parameters.frozen() ? 0 : parameters.whole().gradient().length());
    }

    @Override
    public dev.longshot.models.internal.nn.Tensor output() {
        return output;
    }

    @Override
    public void forward() {
        forget();
        device.scoped(() -> {
            boolean learning = !parameters.frozen();
            Buffer values = parameters.whole().value();
            Tensor flat = learning ? device.upload(values).requires_grad_(true) : constant(parameters, () -> values);
            Tensor input =
                    device.rows(chain.input().values(), chain.input().shape()).requires_grad_(learning);
            TorchLayers layers = new TorchLayers(
                    device,
                    parameters,
                    flat,
                    fixed -> constant(fixed, () -> parameters.engine().buffer(fixed.parameters())));
            Tensor rows = layers.rows(chain, input);
            TorchDevice.downloadRows(rows, chain.output(), output.values());
            layers.record(values);
            if (learning) {
                last = new Recorded(flat.retainReference(), input.retainReference(), rows.retainReference());
            }
        });
    }

    @Override
    public Buffer backward(Buffer outputGradient, boolean learn) {
        Recorded pass = Objects.requireNonNull(last);
        device.scoped(() -> {
            // A discriminator goes back twice through one pass, so the graph is kept.
            TensorVector slopes = torch.grad(
                    new TensorVector(pass.output),
                    learn ? new TensorVector(pass.input, pass.parameters) : new TensorVector(pass.input),
                    new TensorVector(device.rows(outputGradient, chain.output())),
                    new BoolOptional(true),
                    false,
                    false);
            TorchDevice.downloadRows(slopes.get(0), chain.input().shape(), inputGradient);
            if (learn) {
                TorchDevice.download(slopes.get(1), gradient);
                parameters
                        .engine()
                        .updates()
                        .combine(1, gradient, 1, parameters.whole().gradient());
            }
        });
        return inputGradient;
    }

    @Override
    public void close() {
        forget();
        constants.values().forEach(Tensor::releaseReference);
        constants.clear();
    }

    private void forget() {
        if (last != null) {
            List.of(last.parameters, last.input, last.output).forEach(Tensor::releaseReference);
        }
        last = null;
    }

    private Tensor constant(Object owner, Supplier<Buffer> values) {
        return constants.computeIfAbsent(
                owner, absent -> device.upload(values.get()).retainReference());
    }
}
