package io.shardkeep.codec;

/**
 * A run of neighbouring chunks whose symbols are coupled with each other.
 *
 * @param width the number of chunks, from the code's base q to 2q-1
 * @param layer the base-q digit of the row number along which the block is transformed; 0 is the
 *     least significant
 */
public record Block(int width, int layer) {}
