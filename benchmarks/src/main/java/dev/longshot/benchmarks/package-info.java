/** The measurements behind the manual's figures. Published answers appear only here and in tests. */
@NullMarked
package dev.longshot.benchmarks;

import org.jspecify.annotations.NullMarked;
