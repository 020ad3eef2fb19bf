/** The list of methods, and which of them serve a problem. */
@NullMarked
package dev.longshot.sampling.internal.methods;

import org.jspecify.annotations.NullMarked;
