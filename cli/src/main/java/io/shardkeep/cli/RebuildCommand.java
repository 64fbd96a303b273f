package io.shardkeep.cli;

import io.shardkeep.Archive;
import io.shardkeep.upkeep.CatalogRebuilder;
import io.shardkeep.upkeep.RebuildResult;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "rebuild",
    description = {
      "Make the catalog again from any K chunks, on this or a new cluster.",
      "Adds what a surviving catalog lacks. Needs no key."
    },
    footer = {
      "shardkeep catalog rebuild --bootstrap-server localhost:9092 --archive backup",
      "shardkeep catalog rebuild --config backup.properties --store /mnt/a --store /mnt/b"
    })
final class RebuildCommand implements Action {
  @Mixin ArchiveOptions archive = new ArchiveOptions();

  @Option(
      names = "--store",
      paramLabel = "URI",
      description = "A store to search, besides the archive's cluster. Repeatable.")
  List<String> stores = new ArrayList<>();

  @Override
  public int run(Context context) {
    CatalogRebuilder rebuilder = Archive.catalogRebuilder(archive.client(context), archive.name());
    stores.forEach(rebuilder::store);
    RebuildResult result = rebuilder.progress(context.console().progress()).run();
    Page page =
        new Page()
            .line(
                "Rebuilt the catalog of "
                    + archive.name()
                    + " from "
                    + Words.count(result.chunks(), "chunk")
                    + ", and added "
                    + Words.count(result.addedStripes(), "stripe")
                    + ".");
    if (result.incompleteStripes() > 0) {
      page.line(
          "Left out "
              + Words.count(result.incompleteStripes(), "stripe")
              + " with too few sound chunks: left by a crash, or lost.");
    }
    context
        .console()
        .result(
            archive
                .json()
                .put("chunks", result.chunks())
                .put("addedStripes", result.addedStripes())
                .put("incompleteStripes", result.incompleteStripes())
                .put("lost", Json.of(result.lost())),
            page.lost(result.lost()).line("Run `shardkeep status` to see the archive's health."));
    return ExitCode.DONE;
  }
}
