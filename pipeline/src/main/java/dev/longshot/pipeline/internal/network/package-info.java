/** Emulators that are a user's own network, in a file of ONNX or of Deeplearning4j. Neither library is loaded until such a one runs. */
@NullMarked
package dev.longshot.pipeline.internal.network;

import org.jspecify.annotations.NullMarked;
