package dev.longshot.models.internal.engine;

import static dev.longshot.models.internal.engine.ActivationLayout.LANES;

/** The losses on the CPU. They are a small part of a step, so there are no vector kernels for them. */
final class PlainObjectives implements Objectives {
    @Override
    public void stretch(Stretching stretching, Buffer input, Buffer output, Buffer terms) {
        ActivationLayout shape = stretching.shape();
        Buffer x = input;
        double[] averager = stretching.averager().read();
        for (int sample = 0; sample < shape.batch(); sample++) {
            int first = shape.index(sample, 0);
            double mean = 0;
            double squares = 0;
            for (int k = 0; k < averager.length; k++) {
                double value = x.get(first + k * LANES);
                mean += averager[k] * value;
                squares += value * value;
            }
            double asked = stretching.asked().get(sample);
            double found = stretching.active()
                    ? stretching.ofSquares() * squares + stretching.ofSquaredMean() * mean * mean
                    : asked;
            double factor = stretching.active() ? Math.sqrt(asked / found) : 1;
            for (int k = 0; k < averager.length; k++) {
                output.set(first + k * LANES, factor * x.get(first + k * LANES));
            }
            stretching.found().set(sample, found);
            terms.set(sample, (found - asked) * (found - asked));
        }
    }

    @Override
    public void unstretch(
            Stretching stretching, Buffer input, Buffer outputGradient, double weight, Buffer inputGradient) {
        ActivationLayout shape = stretching.shape();
        Buffer x = input;
        Buffer dy = outputGradient;
        double[] averager = stretching.averager().read();
        for (int sample = 0; sample < shape.batch(); sample++) {
            int first = shape.index(sample, 0);
            double mean = 0;
            double overlap = 0;
            for (int k = 0; k < averager.length; k++) {
                mean += averager[k] * x.get(first + k * LANES);
                overlap += dy.get(first + k * LANES) * x.get(first + k * LANES);
            }
            double asked = stretching.asked().get(sample);
            double found = stretching.found().get(sample);
            double factor = stretching.active() ? Math.sqrt(asked / found) : 1;
            double byFound = stretching.active() ? 2 * weight * (found - asked) - factor * overlap / (2 * found) : 0;
            for (int k = 0; k < averager.length; k++) {
                int i = first + k * LANES;
                double slope =
                        2 * (stretching.ofSquares() * x.get(i) + stretching.ofSquaredMean() * mean * averager[k]);
                inputGradient.set(i, factor * dy.get(i) + byFound * slope);
            }
        }
    }

    @Override
    public void crossEntropy(Buffer logits, boolean real, double weight, Buffer slopes, Buffer terms) {
        for (int sample = 0; sample < terms.length(); sample++) {
            double sign = real ? -1 : 1;
            double against = sign * logits.get(sample);
            terms.set(sample, Math.max(against, 0) + StrictMath.log1p(StrictMath.exp(-Math.abs(against))));
            slopes.set(sample, sign * weight / (1 + StrictMath.exp(-against)));
        }
    }

    @Override
    public void diversity(Groups groups, Buffer input, double weight, Buffer gradient, Buffer terms) {
        ActivationLayout shape = groups.shape();
        Buffer targets = groups.targets();
        double[] centred = new double[groups.draws()];
        for (int term = 0; term < groups.terms(); term++) {
            int group = term / shape.features();
            int k = term % shape.features();
            double unit = 1 / groups.spread().get(k);
            double mean = targets.get(2 * group * shape.features() + k);
            double deviation = unit * targets.get((2 * group + 1) * shape.features() + k);
            double sum = 0;
            double excesses = 0;
            for (int draw = 0; draw < centred.length; draw++) {
                centred[draw] = unit * (input.get(shape.index(group * centred.length + draw, k)) - mean);
                sum += centred[draw];
                excesses += (centred[draw] * centred[draw] - deviation * deviation) / 2;
            }
            double loss = 0;
            for (int draw = 0; draw < centred.length; draw++) {
                double own = centred[draw];
                double excess = (own * own - deviation * deviation) / 2;
                loss += own * (sum - own) + excess * (excesses - excess);
                gradient.add(
                        shape.index(group * centred.length + draw, k),
                        2 * weight * unit * (sum - own + own * (excesses - excess)));
            }
            terms.set(term, loss);
        }
    }

    @Override
    public void sum(Buffer terms, double factor, Buffer total) {
        double sum = 0;
        for (double term : terms.read()) {
            sum += term;
        }
        total.write(new double[] {factor * sum});
    }
}
