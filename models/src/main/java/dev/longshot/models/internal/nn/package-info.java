/**
 * Neural networks: layers, their parameters and Adam. This is not API, and may change.
 *
 * <p>The layers are written on ND4J's matrix product, forward and backward, because Deeplearning4j's graphs are an order
 * of magnitude slower at these shapes.
 */
@NullMarked
package dev.longshot.models.internal.nn;

import org.jspecify.annotations.NullMarked;
