package dev.longshot.models.internal.engine;

/** The GAN's losses. Each leaves its terms in a buffer, to be summed where they lie. */
public interface Objectives {
    /**
     * Scales each state x by √(Q/q), where q = ofSquares·|x|² + ofSquaredMean·(averager·x)². If both factors are 0, it leaves the states
     * as they are, and takes q to be Q.
     *
     * @param asked Q for each sample
     * @param found room for q
     */
    record Stretching(
            ActivationLayout shape,
            double ofSquares,
            double ofSquaredMean,
            Buffer averager,
            Buffer asked,
            Buffer found) {
        public boolean active() {
            return ofSquares != 0 || ofSquaredMean != 0;
        }
    }

    /**
     * Compares each group of consecutive samples with a mean and a deviation, in units of each feature's spread.
     *
     * @param targets for each group, the features' means and then their deviations
     */
    record Groups(ActivationLayout shape, int draws, Buffer spread, Buffer targets) {
        /** One for each feature of each group. */
        public int terms() {
            return shape.batch() / draws * shape.features();
        }
    }

    /** The terms are each sample's (q − Q)². */
    void stretch(Stretching stretching, Buffer input, Buffer output, Buffer terms);

    /** Overwrites the input's gradient, from the output's and from that of weight × the terms' sum. */
    void unstretch(Stretching stretching, Buffer input, Buffer outputGradient, double weight, Buffer inputGradient);

    /** The terms are the cross-entropies of calling each sample real, or each generated. The slopes are those of weight × their sum. */
    void crossEntropy(Buffer logits, boolean real, double weight, Buffer slopes, Buffer terms);

    /**
     * With c = (x − mean)/spread and m = (c² − (deviation/spread)²)/2, a term is the sum of cᵢcⱼ + mᵢmⱼ over the ordered pairs of
     * different draws. It adds the gradient of weight × the terms' sum.
     */
    void diversity(Groups groups, Buffer input, double weight, Buffer gradient, Buffer terms);

    /** Overwrites the total's one value. */
    void sum(Buffer terms, double factor, Buffer total);
}
