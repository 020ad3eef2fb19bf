/** What typed equations need to run with one particle in each SIMD lane: functions, normal draws, and the rows that hold them. */
@NullMarked
package dev.longshot.dynamics.internal.lanes;

import org.jspecify.annotations.NullMarked;
