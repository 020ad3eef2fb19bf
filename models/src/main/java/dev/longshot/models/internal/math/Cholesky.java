package dev.longshot.models.internal.math;

import java.util.Optional;
import org.bytedeco.openblas.global.openblas;
import smile.math.blas.BLAS;
import smile.math.blas.Diag;
import smile.math.blas.LAPACK;
import smile.math.blas.Layout;
import smile.math.blas.Transpose;
import smile.math.blas.UPLO;

/** A = LLᵀ, by Smile's LAPACK. Matrices are flat arrays, one column after another. */
public record Cholesky(double[] factor, int size) {
    static {
        useOneThread();
    }

    /** OpenBLAS's own threads would make the rounding depend on the number of cores. */
    public static void useOneThread() {
        openblas.blas_set_num_threads(1);
    }

    /** Overwrites the matrix, of which only the lower triangle is read. Empty unless it is positive definite. */
    public static Optional<Cholesky> of(double[] matrix, int size) {
        return LAPACK.engine.potrf(Layout.COL_MAJOR, UPLO.LOWER, size, matrix, size) == 0
                ? Optional.of(new Cholesky(matrix, size))
                : Optional.empty();
    }

    /** Of a covariance matrix, with as little added to its diagonal as rounding requires. */
    public static Cholesky jittered(double[] matrix, int size, double leastJitter) {
        Optional<Cholesky> found = of(matrix.clone(), size);
        for (double jitter = leastJitter; found.isEmpty(); jitter *= 10) {
            if (!(jitter > 0 && jitter < Double.MAX_VALUE)) {
                throw new ArithmeticException("a covariance matrix holds values that are not finite");
            }
            found = of(addToDiagonal(matrix.clone(), size, jitter), size);
        }
        return found.get();
    }

    /** Changes the matrix, and returns it. */
    static double[] addToDiagonal(double[] matrix, int size, double value) {
        for (int i = 0; i < size; i++) {
            matrix[i * (size + 1)] += value;
        }
        return matrix;
    }

    /** Adds factor × AᵀB to a matrix, where A and B have columns of this height. */
    public static void addProducts(double factor, double[] left, double[] right, int height, double[] sum) {
        int rows = left.length / height;
        BLAS.engine.gemm(
                Layout.COL_MAJOR,
                Transpose.TRANSPOSE,
                Transpose.NO_TRANSPOSE,
                rows,
                right.length / height,
                height,
                factor,
                left,
                height,
                right,
                height,
                1,
                sum,
                rows);
    }

    public double logDeterminant() {
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += 2 * Math.log(factor[i * (size + 1)]);
        }
        return sum;
    }

    /** Lx. */
    public double[] times(double[] vector) {
        double[] product = new double[size];
        for (int j = 0; j < size; j++) {
            for (int i = j; i < size; i++) {
                product[i] += factor[j * size + i] * vector[j];
            }
        }
        return product;
    }

    /** Overwrites x with L⁻¹x. For one vector, a native call would spend longer copying L than this takes. */
    public double[] forward(double[] vector) {
        for (int j = 0; j < size; j++) {
            double solved = vector[j] / factor[j * size + j];
            vector[j] = solved;
            for (int i = j + 1; i < size; i++) {
                vector[i] -= factor[j * size + i] * solved;
            }
        }
        return vector;
    }

    /** A⁻¹x. */
    public double[] solve(double[] vector) {
        double[] solution = forward(vector.clone());
        for (int j = size - 1; j >= 0; j--) {
            double rest = solution[j];
            for (int i = j + 1; i < size; i++) {
                rest -= factor[j * size + i] * solution[i];
            }
            solution[j] = rest / factor[j * size + j];
        }
        return solution;
    }

    /** Overwrites B with L⁻¹B. */
    public double[] forwardAll(double[] columns) {
        LAPACK.engine.trtrs(
                Layout.COL_MAJOR,
                UPLO.LOWER,
                Transpose.NO_TRANSPOSE,
                Diag.NON_UNIT,
                size,
                columns.length / size,
                factor,
                size,
                columns,
                size);
        return columns;
    }

    /** A⁻¹. */
    public double[] inverse() {
        double[] inverse = factor.clone();
        openblas.LAPACKE_dpotri_work(openblas.LAPACK_COL_MAJOR, (byte) 'L', size, inverse, size);
        for (int j = 0; j < size; j++) {
            for (int i = j + 1; i < size; i++) {
                inverse[i * size + j] = inverse[j * size + i];
            }
        }
        return inverse;
    }

    /** L⁻¹. Its columns begin with zeros, so each block of them needs only the part of L from there on. */
    public double[] inverseFactor() {
        double[] inverse = new double[size * size];
        int width = Math.max(256, size / 8);
        for (int first = 0; first < size; first += width) {
            int rows = size - first;
            int count = Math.min(width, rows);
            double[] corner = new double[rows * rows];
            for (int j = 0; j < rows; j++) {
                System.arraycopy(factor, (first + j) * size + first, corner, j * rows, rows);
            }
            double[] block = new double[rows * count];
            for (int j = 0; j < count; j++) {
                block[j * (rows + 1)] = 1;
            }
            new Cholesky(corner, rows).forwardAll(block);
            for (int j = 0; j < count; j++) {
                System.arraycopy(block, j * rows, inverse, (first + j) * size + first, rows);
            }
        }
        return inverse;
    }
}
