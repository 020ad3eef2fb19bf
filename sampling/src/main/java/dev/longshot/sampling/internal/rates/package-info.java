/**
 * Importance sampling on the rates of a jump process. A run whose jumps come at the rates λ' in place of λ has the weight Π λ/λ' · exp ∫ (Λ' −
 * Λ) dt, where the product is over its jumps and Λ is the sum of the rates.
 */
@NullMarked
package dev.longshot.sampling.internal.rates;

import org.jspecify.annotations.NullMarked;
