/**
 * An engine on an NVIDIA GPU. This is not API, and may change.
 *
 * <p>Its kernels, in {@code kernels.cu}, are compiled when it starts, for the GPU that it finds. ND4J's CUDA back end is not used: its
 * last release has no code for GPUs after 2022, and it makes the host wait at every matrix product.
 */
@NullMarked
package dev.longshot.models.internal.cuda;

import org.jspecify.annotations.NullMarked;
