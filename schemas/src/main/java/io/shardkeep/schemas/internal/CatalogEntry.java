package io.shardkeep.schemas.internal;

record CatalogEntry(int version, Entry entry) {}
