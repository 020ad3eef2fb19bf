/** What a learned score knows of a state, and how it predicts the final observable. This is not API, and may change. */
@NullMarked
package dev.longshot.models.internal.score;

import org.jspecify.annotations.NullMarked;
