package dev.longshot.models.internal.cuda;

import static dev.longshot.models.internal.engine.ActivationLayout.LANES;

import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Objectives;
import dev.longshot.models.internal.engine.Products;
import dev.longshot.models.internal.engine.Rectifiers;
import dev.longshot.models.internal.engine.Stencil;
import dev.longshot.models.internal.engine.Updates;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.learning.config.Adam;

/**
 * An engine's operations, as launches of the kernels in {@code kernels.cu}. Those that share the room for partial sums are queued under
 * one lock, so that no other thread's come between them.
 */
final class Launches implements Products, Rectifiers, Updates, Objectives {
    // As in the kernels.
    private static final int FILTER_TILE = 8;
    private static final int WEIGHT_TILE = 4;

    /** A layer's gradient is cut into fewer parts if they would hold more values than this. */
    private static final int MOST_PARTIAL = 1 << 22;

    private final Context context;
    private final Room partial = new Room();
    private final Room folded = new Room();
    private final Room sums = new Room();

    /** Memory that grows during the first step. */
    private final class Room {
        private @Nullable Buffer buffer;

        Buffer of(int length) {
            if (buffer == null || buffer.length() < length) {
                buffer = context.zeros(length);
            }
            return buffer.slice(0, length);
        }
    }

    Launches(Context context) {
        this.context = context;
    }

    @Override
    public void convolve(Stencil stencil, Buffer parameters, Buffer input, Finish finish, Buffer output) {
        call("convolve", tiles(stencil.output()), stencil)
                .flag(false)
                .buffers(parameters, input)
                .floats(finish.slope())
                .optional(finish.skip())
                .buffers(output)
                .launch();
    }

    @Override
    public void toInput(Stencil stencil, Buffer parameters, Buffer outputGradient, Buffer inputGradient) {
        call("convolve", tiles(stencil.input()), stencil)
                .flag(true)
                .buffers(parameters, outputGradient)
                .floats(1)
                .optional(null)
                .buffers(inputGradient)
                .launch();
    }

    @Override
    public synchronized void toParameters(Stencil stencil, Buffer input, Buffer outputGradient, Buffer gradient) {
        int parts =
                LANES * Math.max(1, Math.min(stencil.input().blocks(), MOST_PARTIAL / LANES / stencil.parameters()));
        int squares =
                pieces(stencil.parameters() / stencil.filters(), WEIGHT_TILE) * pieces(stencil.filters(), WEIGHT_TILE);
        Buffer terms = partial.of(Math.multiplyExact(parts, stencil.parameters()));
        call("weight_parts", parts * squares, stencil)
                .ints(stencil.input().batch(), parts)
                .buffers(input, outputGradient, terms)
                .launch();
        fold(terms, 1, true, gradient);
    }

    @Override
    public synchronized void measure(Unit unit, Buffer input, double blend) {
        ActivationLayout shape = unit.shape();
        Buffer terms = partial.of(2 * shape.channels() * shape.batch());
        Buffer means = sums.of(2 * shape.channels());
        perChannel("moment_parts", shape).buffers(input, terms).launch();
        fold(terms, share(shape), false, means);
        context.call("settle_moments", shape.channels())
                .buffers(input, means)
                .floats(Rectifiers.EPSILON, blend)
                .buffers(unit.parameters(), unit.statistics())
                .launch();
    }

    @Override
    public void rectify(Unit unit, Buffer input, Buffer output) {
        with(
                        unit,
                        context.call("rectify", unit.shape().size())
                                .ints(unit.shape().channels()))
                .buffers(input, output)
                .launch();
    }

    @Override
    public synchronized void backward(
            Unit unit, Buffer input, Buffer outputGradient, Buffer inputGradient, @Nullable Buffer gradient) {
        ActivationLayout shape = unit.shape();
        Buffer totals = sums.of(3 * shape.channels());
        if (unit.normalised() || gradient != null) {
            Buffer terms = partial.of(totals.length() * shape.batch());
            with(unit, perChannel("slope_parts", shape))
                    .buffers(input, outputGradient, terms)
                    .launch();
            fold(terms, 1, false, totals);
        }
        if (gradient != null) {
            context.call("learn_rectifier", shape.channels())
                    .flag(unit.normalised())
                    .buffers(totals, gradient)
                    .launch();
        }
        with(
                        unit,
                        context.call("propagate", shape.size())
                                .ints(shape.channels())
                                .floats(share(shape)))
                .buffers(totals, input, outputGradient, inputGradient)
                .launch();
    }

    @Override
    public void combine(double a, Buffer x, double b, Buffer y) {
        context.call("combine", y.length())
                .floats(a)
                .buffers(x)
                .floats(b)
                .buffers(y)
                .launch();
    }

    @Override
    public void adam(Adam step, Buffer moments, Buffer gradient) {
        context.call("adam", gradient.length())
                .floats(step.share(), 1 - step.momentum(), 1 - step.squaresMomentum(), step.rate(), Updates.EPSILON)
                .buffers(moments, gradient)
                .launch();
    }

    @Override
    public void stretch(Stretching stretching, Buffer input, Buffer output, Buffer terms) {
        call("stretch", stretching).buffers(input, output, terms).launch();
    }

    @Override
    public void unstretch(
            Stretching stretching, Buffer input, Buffer outputGradient, double weight, Buffer inputGradient) {
        call("unstretch", stretching)
                .buffers(input, outputGradient)
                .floats(weight)
                .buffers(inputGradient)
                .launch();
    }

    @Override
    public void crossEntropy(Buffer logits, boolean real, double weight, Buffer slopes, Buffer terms) {
        context.call("cross_entropy", terms.length())
                .floats(real ? -1 : 1, weight)
                .buffers(logits, slopes, terms)
                .launch();
    }

    @Override
    public void diversity(Groups groups, Buffer input, double weight, Buffer gradient, Buffer terms) {
        context.call("diversity", groups.terms())
                .ints(groups.shape().features(), groups.draws())
                .buffers(groups.spread(), groups.targets(), input)
                .floats(weight)
                .buffers(gradient, terms)
                .launch();
    }

    @Override
    public synchronized void sum(Buffer terms, double factor, Buffer total) {
        fold(terms, factor, false, total);
    }

    /** Sums rows that are as long as the totals. Two rounds keep each thread's loop short. */
    private void fold(Buffer terms, double factor, boolean adds, Buffer totals) {
        Buffer rows = terms;
        if (terms.length() / totals.length() > LANES) {
            rows = folded.of(LANES * totals.length());
            context.call("fold", rows.length())
                    .ints(terms.length())
                    .buffers(terms)
                    .floats(1)
                    .flag(false)
                    .buffers(rows)
                    .launch();
        }
        context.call("fold", totals.length())
                .ints(rows.length())
                .buffers(rows)
                .floats(factor)
                .flag(adds)
                .buffers(totals)
                .launch();
    }

    private Context.Call call(String kernel, int threads, Stencil stencil) {
        ActivationLayout input = stencil.input();
        return context.call(kernel, threads)
                .ints(
                        input.positions(),
                        input.channels(),
                        stencil.filters(),
                        stencil.taps(),
                        stencil.stride(),
                        stencil.reach())
                .flag(stencil.periodic());
    }

    private Context.Call call(String kernel, Stretching stretching) {
        return context.call(kernel, stretching.shape().batch())
                .ints(stretching.shape().features())
                .flag(stretching.active())
                .floats(stretching.ofSquares(), stretching.ofSquaredMean())
                .buffers(stretching.averager(), stretching.asked(), stretching.found());
    }

    private Context.Call perChannel(String kernel, ActivationLayout shape) {
        return context.call(kernel, shape.batch() * shape.channels())
                .ints(shape.positions(), shape.batch(), shape.channels());
    }

    private static Context.Call with(Unit unit, Context.Call call) {
        return call.buffers(unit.parameters()).optional(unit.normalised() ? unit.statistics() : null);
    }

    private static double share(ActivationLayout shape) {
        return 1.0 / shape.positions() / shape.batch();
    }

    private static int tiles(ActivationLayout shape) {
        return shape.blocks() * LANES * shape.positions() * pieces(shape.channels(), FILTER_TILE);
    }

    private static int pieces(int count, int each) {
        return (count + each - 1) / each;
    }
}
