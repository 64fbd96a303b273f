/**
 * What the features share: an open archive, its volumes, its coverage. Not part of the Java API.
 */
@NullMarked
package io.shardkeep.internal;

import org.jspecify.annotations.NullMarked;
