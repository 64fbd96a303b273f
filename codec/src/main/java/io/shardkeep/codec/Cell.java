package io.shardkeep.codec;

/** The place of one symbol in a stripe. Chunks and rows count from 0. */
public record Cell(int chunk, int row) {}
