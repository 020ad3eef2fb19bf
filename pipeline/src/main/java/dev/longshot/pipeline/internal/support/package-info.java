/** What every part of the pipeline uses: the terminal, hashes, JSON, safe writing, and the wish to stop. */
@NullMarked
package dev.longshot.pipeline.internal.support;

import org.jspecify.annotations.NullMarked;
