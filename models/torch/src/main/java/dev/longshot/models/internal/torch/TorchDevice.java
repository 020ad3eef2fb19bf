package dev.longshot.models.internal.torch;

import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.nn.Chain;
import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.DeviceException;
import dev.longshot.models.internal.nn.NetworkParameters;
import org.bytedeco.javacpp.PointerScope;
import org.bytedeco.pytorch.Tensor;
import org.bytedeco.pytorch.global.torch;

/**
 * The CPU or one GPU, under PyTorch.
 *
 * @param place PyTorch's name for it
 */
record TorchDevice(String name, String arithmetic, String place, long memory) implements Device {
    @Override
    public Engine engine() {
        return Engine.cpu();
    }

    @Override
    public Pass bind(Chain chain, NetworkParameters parameters) {
        return new TorchPass(this, chain, parameters);
    }

    /** Does some work with tensors, and then frees those that it has not retained. The garbage collector does not see their size. */
    @SuppressWarnings("try") // The scope is found through the thread.
    void scoped(Runnable work) {
        try (PointerScope scope = new PointerScope()) {
            work.run();
        } catch (RuntimeException failure) {
            String cause = firstLine(failure);
            throw new DeviceException(
                    cause.contains("out of memory") || cause.contains("allocate memory")
                            ? "the network is too large for the memory of " + name + "; make it or its batch smaller"
                            : "PyTorch failed: " + cause);
        }
    }

    /** A buffer's values, as a vector on this device. */
    Tensor upload(Buffer values) {
        Tensor host = torch.empty(values.length());
        values.copyTo(host.data_ptr_float().capacity(values.length()).asBuffer());
        return host.to(new org.bytedeco.pytorch.Device(place), torch.ScalarType.Float);
    }

    /** A batch, with one row for each sample. */
    Tensor rows(Buffer values, ActivationLayout layout) {
        return upload(values)
                .view(layout.blocks(), layout.features(), ActivationLayout.LANES)
                .narrow(2, 0, Math.min(layout.batch(), ActivationLayout.LANES))
                .transpose(1, 2)
                .reshape(-1, layout.features())
                .narrow(0, 0, layout.batch())
                .contiguous();
    }

    /** Overwrites a buffer with a tensor's values, in row-major order. */
    static void download(Tensor tensor, Buffer values) {
        values.copyFrom(tensor.detach()
                .contiguous()
                .cpu()
                .data_ptr_float()
                .capacity(values.length())
                .asBuffer());
    }

    /** The reverse of {@link #rows}. */
    static void downloadRows(Tensor rows, ActivationLayout layout, Buffer values) {
        Tensor padded = torch.constant_pad_nd(
                rows.detach(), 0, 0, 0, (long) layout.blocks() * ActivationLayout.LANES - layout.batch());
        download(
                padded.reshape(layout.blocks(), ActivationLayout.LANES, layout.features())
                        .transpose(1, 2),
                values);
    }

    static String firstLine(Throwable failure) {
        return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    }
}
