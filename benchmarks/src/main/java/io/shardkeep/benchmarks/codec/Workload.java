package io.shardkeep.benchmarks.codec;

import java.util.function.BooleanSupplier;

/**
 * One thing to time.
 *
 * @param bytes what one run counts for: the data encoded or decoded, or the bytes repaired
 * @param isCorrect whether the runs left the right bytes
 */
record Workload(String name, long bytes, Runnable run, BooleanSupplier isCorrect) {}
