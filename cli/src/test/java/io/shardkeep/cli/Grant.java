package io.shardkeep.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;

/** One operation from the table of ACLs in docs/security.md. */
record Grant(String command, String cluster, String type, String name, String operation) {
  private static final Pattern ROW =
      Pattern.compile(
          "\\| `([a-z ]+?)(?: --\\S+)?` \\| (archive|source|target) \\| (\\w+)(?: `(\\S+)`)? \\| (.+) \\|");

  static List<Grant> documented() throws IOException {
    List<Grant> grants = new ArrayList<>();
    for (String line : Files.readAllLines(Path.of("..", "docs", "security.md"))) {
      Matcher row = ROW.matcher(line);
      if (row.matches()) {
        String name = row.group(4) == null ? "kafka-cluster" : row.group(4);
        Stream.of(row.group(5).split(", "))
            .forEach(
                operation ->
                    grants.add(
                        new Grant(row.group(1), row.group(2), row.group(3), name, operation)));
      }
    }
    return grants;
  }

  /** For this user, with the table's names of the archive and of the target topic replaced. */
  AclBinding binding(String user, String archive, String target) {
    String own =
        cluster.equals("target") && type.equals("topic") ? target : name.replace("backup", archive);
    boolean prefix = own.length() > 1 && own.endsWith("*");
    return new AclBinding(
        new ResourcePattern(
            ResourceType.fromString(type),
            prefix ? own.substring(0, own.length() - 1) : own,
            prefix ? PatternType.PREFIXED : PatternType.LITERAL),
        new AccessControlEntry(
            "User:" + user,
            "*",
            AclOperation.fromString(operation.replaceAll("(?<=.)(?=[A-Z])", "_")),
            AclPermissionType.ALLOW));
  }
}
