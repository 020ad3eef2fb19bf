package dev.longshot.models.internal.nn;

import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.OpContext;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.api.ops.impl.transforms.pairwise.arithmetic.MulOp;
import org.nd4j.linalg.factory.Nd4j;

/**
 * An ND4J operation bound to its arrays once, to be run many times. ND4J's convenience methods set up a native context on
 * every call, which takes as long as most of the products here.
 */
public final class Operation implements Runnable {
    private final CustomOp op;
    private final OpContext context = Nd4j.getExecutioner().buildContext();

    private Operation(CustomOp op, INDArray a, INDArray b, INDArray result) {
        this.op = op;
        context.setInputArrays(a, b);
        context.setOutputArrays(result);
    }

    /** c = a·b + keep·c. */
    public static Operation product(INDArray a, INDArray b, double keep, INDArray c) {
        return gemm(a, 0, b, 0, keep, c);
    }

    /** c = aᵀ·b + keep·c. */
    public static Operation productOfTransposed(INDArray a, INDArray b, double keep, INDArray c) {
        return gemm(a, 1, b, 0, keep, c);
    }

    /** c = a·bᵀ + keep·c. */
    public static Operation productWithTransposed(INDArray a, INDArray b, double keep, INDArray c) {
        return gemm(a, 0, b, 1, keep, c);
    }

    /** c = a·b, element by element. */
    static Operation multiply(INDArray a, INDArray b, INDArray c) {
        return new Operation(new MulOp(), a, b, c);
    }

    private static Operation gemm(INDArray a, int transposeA, INDArray b, int transposeB, double keep, INDArray c) {
        Operation product = new Operation(new Mmul(), a, b, c);
        product.context.setIArguments(transposeA, transposeB, 0);
        product.context.setTArguments(1, keep);
        return product;
    }

    @Override
    public void run() {
        Nd4j.exec(op, context);
    }
}
