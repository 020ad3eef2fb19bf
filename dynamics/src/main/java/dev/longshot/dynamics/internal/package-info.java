/**
 * What a simulator may offer Longshot's own estimators: a run as a function of standard normal draws, and the cause of a
 * blow-up. It is not public API, and depends on no other package of Longshot.
 */
@NullMarked
package dev.longshot.dynamics.internal;

import org.jspecify.annotations.NullMarked;
