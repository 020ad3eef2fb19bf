package dev.longshot.models.internal.engine;

/** Operations on whole buffers, value by value. */
public interface Updates {
    /** Added to the root mean square that Adam divides by. */
    double EPSILON = 1e-8;

    /**
     * The constants of one step of Adam (Kingma and Ba, 2015).
     *
     * @param share multiplies the gradient
     * @param rate with the correction for the moments' start at 0
     */
    record Adam(double share, double momentum, double squaresMomentum, double rate) {}

    /** y = a·x + b·y. Where b is 0, y is not read. */
    void combine(double a, Buffer x, double b, Buffer y);

    /** Updates the means of the gradient and, after them, of its square. The gradient is replaced by the step to subtract. */
    void adam(Adam step, Buffer moments, Buffer gradient);
}
