/** Users' programs and servers, as simulators and as black boxes. */
@NullMarked
package dev.longshot.pipeline.internal.external;

import org.jspecify.annotations.NullMarked;
