/** The codec beside ISA-L and Hadoop, on one core. */
@NullMarked
package io.shardkeep.benchmarks.codec;

import org.jspecify.annotations.NullMarked;
