package io.shardkeep.codec;

/** Where a symbol's bytes start. The length is given with each call. */
@SuppressWarnings("ArrayRecordComponent") // A region is a view: sharing the array is its purpose.
public record Region(byte[] array, int offset) {}
