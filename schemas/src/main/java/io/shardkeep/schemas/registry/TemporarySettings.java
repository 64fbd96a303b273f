package io.shardkeep.schemas.registry;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Settings of the target that an import changes and must put back, whatever happens. */
final class TemporarySettings {
  private final Map<String, Runnable> undo = new LinkedHashMap<>();

  /** Notes the way back first: a request that fails may still have taken effect. */
  void change(String what, Runnable change, Runnable changeBack) {
    undo.put(what, changeBack);
    change.run();
  }

  /** Tries every one, and names those that stay changed. */
  List<String> putBack() {
    boolean interrupted = Thread.interrupted();
    List<String> stuck = new ArrayList<>();
    undo.forEach(
        (what, changeBack) -> {
          try {
            changeBack.run();
          } catch (RuntimeException e) {
            stuck.add(what);
          }
        });
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return stuck;
  }
}
