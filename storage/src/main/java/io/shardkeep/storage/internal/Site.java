package io.shardkeep.storage.internal;

/**
 * Something that fails as one. A broker has its id and perhaps a rack; a directory or a bucket is
 * one site, with both empty.
 */
public record Site(String store, String rack, String broker) {
  public static Site whole(String store) {
    return new Site(store, "", "");
  }
}
