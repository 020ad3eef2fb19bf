/** Linear algebra, normal mixtures, weighted samples and minimisation. This is not API, and may change. */
@NullMarked
package dev.longshot.models.internal.math;

import org.jspecify.annotations.NullMarked;
