package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Gates;
import dev.longshot.models.internal.engine.Products.Finish;
import dev.longshot.models.internal.engine.Rectifiers;
import dev.longshot.models.internal.engine.Stencil;
import dev.longshot.models.internal.engine.Updates;
import dev.longshot.models.internal.nn.NetworkParameters.Block;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A chain of layers on an engine's kernels. In a frozen network, a convolution takes on the work of the layers that follow it. */
final class KernelPass implements Device.Pass {
    private final NetworkParameters parameters;
    private final Engine engine;
    private final Workspace workspace;
    private final int depth;
    private final List<KernelLayer> layers = new ArrayList<>();

    /** For each layer, room for the gradient of its input. */
    private final List<Buffer> gradients = new ArrayList<>();

    private final Tensor input;
    private Tensor output;

    private KernelPass(Tensor input, List<Layer> chain, NetworkParameters parameters, Workspace workspace, int depth) {
        this.workspace = workspace;
        this.parameters = parameters;
        this.input = input;
        this.depth = depth;
        engine = parameters.engine();
        output = input;
        for (int i = 0; i < chain.size(); i++) {
            if (chain.get(i) instanceof Layer.Normalised normalised && !parameters.frozen()) {
                // One kernel does its work and that of the rectifier after it.
                rectify(
                        parameters.block(normalised.offset(), 4 * normalised.channels() + 1),
                        true,
                        normalised.statistics());
                i++;
            } else {
                add(chain.get(i));
            }
        }
    }

    static KernelPass of(Chain chain, NetworkParameters parameters) {
        return new KernelPass(chain.input(), chain.layers(), parameters, new Workspace(parameters), 0);
    }

    @Override
    public Tensor output() {
        return output;
    }

    @Override
    public void forward() {
        for (KernelLayer layer : layers) {
            layer.forward();
        }
    }

    @Override
    public Buffer backward(Buffer outputGradient, boolean learn) {
        backward(outputGradient, gradients.get(0), learn);
        return gradients.get(0);
    }

    private void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
        for (int i = layers.size() - 1; i >= 0; i--) {
            Buffer later = i == layers.size() - 1 ? outputGradient : gradients.get(i + 1);
            layers.get(i).backward(later, i == 0 ? inputGradient : gradients.get(i), learn);
        }
    }

    private void add(Layer layer) {
        ActivationLayout shape = output.shape();
        if (layer instanceof Layer.Linear linear) {
            Stencil stencil =
                    new Stencil(shape, linear.from(), linear.to(), linear.filters(), linear.width(), linear.reach());
            Block block = parameters.block(linear.offset(), stencil.parameters());
            linear(stencil, block.value(), block.gradient());
        } else if (layer instanceof Layer.Fixed fixed) {
            linear(Stencil.dense(shape, fixed.units()), engine.buffer(fixed.parameters()), null);
        } else if (layer instanceof Layer.Rectified rectified) {
            Block slope = parameters.block(rectified.offset(), 1);
            fusable()
                    .filter(last -> last.finish().equals(Finish.NONE))
                    .ifPresentOrElse(
                            last -> replaceLast(
                                    last.finished(new Finish(slope.value().get(0), null))),
                            () -> rectify(slope, false, Statistics.BATCH));
        } else if (layer instanceof Layer.Normalised normalised) {
            fusable()
                    .orElseThrow()
                    .absorb(parameters
                            .block(normalised.offset(), 4 * normalised.channels())
                            .value()
                            .read());
        } else if (layer instanceof Layer.Gated) {
            Tensor next = tensor(new ActivationLayout(shape.positions(), shape.batch(), shape.channels() / 2));
            append(
                    next,
                    new Gate(
                            Gates.of(engine),
                            shape.channels() / 2 * ActivationLayout.LANES,
                            output.values(),
                            next.values()));
        } else if (layer instanceof Layer.Reshaped reshaped) {
            output = output.as(reshaped.lattice().points());
        } else if (layer instanceof Layer.Residual residual) {
            residual(new KernelPass(output, residual.body(), parameters, workspace, depth + 1));
        } else {
            KernelPass side = of(((Layer.Joined) layer).side(), parameters);
            append(side.output, new Join(engine.updates(), output.values(), side));
        }
    }

    private void residual(KernelPass body) {
        Optional<Convolution> fused =
                body.fusable().filter(last -> last.finish().skip() == null);
        fused.ifPresent(
                last -> body.replaceLast(last.finished(new Finish(last.finish().slope(), output.values()))));
        // The sum overwrites the body's output, which no layer needs for its own backward pass.
        append(body.output, new Skip(engine.updates(), body, fused.isPresent()));
    }

    private void linear(Stencil stencil, Buffer weights, @Nullable Buffer gradient) {
        Tensor next = tensor(stencil.output());
        append(
                next,
                new Convolution(
                        engine.products(), stencil, weights, gradient, output.values(), Finish.NONE, next.values()));
    }

    private void rectify(Block block, boolean normalised, Statistics statistics) {
        ActivationLayout shape = output.shape();
        Tensor next = tensor(shape);
        Rectifiers.Unit unit =
                new Rectifiers.Unit(shape, normalised, block.value(), engine.zeros(2 * shape.channels()));
        append(
                next,
                new Rectifier(engine.rectifiers(), unit, statistics, block.gradient(), output.values(), next.values()));
    }

    /** The last layer, if it can take on the next one's work. */
    private Optional<Convolution> fusable() {
        return parameters.frozen() && !layers.isEmpty() && layers.get(layers.size() - 1) instanceof Convolution last
                ? Optional.of(last)
                : Optional.empty();
    }

    private void replaceLast(KernelLayer layer) {
        layers.set(layers.size() - 1, layer);
    }

    private Tensor tensor(ActivationLayout shape) {
        return new Tensor(shape, workspace.take(shape.size()));
    }

    private void append(Tensor next, KernelLayer layer) {
        gradients.add(workspace.gradient(depth, layers.size(), output.shape().size()));
        if (!layers.isEmpty()) {
            workspace.release(output.values());
        }
        layers.add(layer);
        output = next;
    }

    /** @param fused whether the body's last layer adds the input itself */
    private record Skip(Updates updates, KernelPass body, boolean fused) implements KernelLayer {
        @Override
        public void forward() {
            body.forward();
            if (!fused) {
                updates.combine(1, body.input.values(), 1, body.output.values());
            }
        }

        @Override
        public void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
            body.backward(outputGradient, inputGradient, learn);
            updates.combine(1, outputGradient, 1, inputGradient);
        }
    }

    private record Gate(Gates kernels, int half, Buffer input, Buffer output) implements KernelLayer {
        @Override
        public void forward() {
            kernels.forward(half, input, output);
        }

        @Override
        public void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
            kernels.backward(half, input, outputGradient, inputGradient);
        }
    }

    private record Join(Updates updates, Buffer main, KernelPass side) implements KernelLayer {
        @Override
        public void forward() {
            side.forward();
            updates.combine(1, main, 1, side.output.values());
        }

        @Override
        public void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
            side.backward(outputGradient, learn);
            updates.combine(1, outputGradient, 0, inputGradient);
        }
    }
}
