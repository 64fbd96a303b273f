/** The pipeline beside what a user would do instead, and at scale. */
@NullMarked
package io.shardkeep.benchmarks.pipeline;

import org.jspecify.annotations.NullMarked;
