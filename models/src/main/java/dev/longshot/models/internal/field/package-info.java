/** Fields on a grid of one to three axes, as the networks see them: by their waves, on a grid that is just fine enough. */
@NullMarked
package dev.longshot.models.internal.field;

import org.jspecify.annotations.NullMarked;
