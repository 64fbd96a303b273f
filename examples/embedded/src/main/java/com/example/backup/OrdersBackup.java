package com.example.backup;

import io.shardkeep.Archive;
import io.shardkeep.archiving.Archiver;
import io.shardkeep.repair.RepairResult;
import io.shardkeep.restore.RestoreResult;
import io.shardkeep.restore.Selection;
import java.util.Map;

/** Keeps the topic {@code orders} in the archive {@code backup}, from inside an application. */
public final class OrdersBackup implements AutoCloseable {
  private final Archive archive;

  /** Creates the archive on first use, with a code that suits the cluster. */
  public OrdersBackup(Map<String, ?> kafka) {
    Archive.creator(kafka, "backup").create();
    archive = Archive.open(kafka, "backup");
  }

  /** Runs the archive topology in the background, until the result is closed. */
  public Archiver start() {
    return archive.archiver().topics("orders").start();
  }

  public RepairResult repair() {
    return archive.repairer().run();
  }

  public RestoreResult restoreAs(String topic) {
    return archive.restorer(Selection.topics("orders")).rename("orders", topic).run();
  }

  @Override
  public void close() {
    archive.close();
  }
}
