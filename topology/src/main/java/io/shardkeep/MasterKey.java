package io.shardkeep;

import io.shardkeep.schemas.ShardkeepException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;

/** The 32 secret bytes that unlock an encrypted archive. */
public final class MasterKey {
  private static final int LENGTH = 32;
  private static final int MAX_FILE = 1024;

  private final byte[] bytes;

  private MasterKey(byte[] bytes) {
    this.bytes = bytes;
  }

  public static MasterKey of(byte[] bytes) {
    if (bytes.length != LENGTH) {
      throw new IllegalArgumentException(
          "A key has 32 bytes, not " + bytes.length + ". Make one with `openssl rand -hex 32`.");
    }
    return new MasterKey(bytes.clone());
  }

  /** Reads a file of 32 raw bytes, or of their hex or Base64 text. */
  public static MasterKey read(Path file) {
    byte[] content;
    try (InputStream in = Files.newInputStream(file)) {
      content = in.readNBytes(MAX_FILE);
    } catch (IOException e) {
      throw new ShardkeepException(
          "Cannot read key file "
              + file
              + ": "
              + (e instanceof NoSuchFileException
                  ? "it does not exist"
                  : "it is a directory, or access is denied")
              + ". Check the path.",
          e);
    }
    // Key text is ASCII, so dropping byte-order marks and zeros reads UTF-8 and UTF-16 alike.
    String text =
        new String(content, StandardCharsets.ISO_8859_1)
            .replaceFirst("^(\u00EF\u00BB\u00BF|\u00FF\u00FE|\u00FE\u00FF)", "")
            .replaceAll("[\\s\\x00]", "");
    if (text.matches("\\p{XDigit}{64}")) {
      return of(HexFormat.of().parseHex(text));
    }
    if (text.matches("[A-Za-z0-9+/]{43}=?")) {
      return of(Base64.getDecoder().decode(text));
    }
    // Random bytes are as good as never all printable: such a file is a password or a short key.
    if (content.length == LENGTH && !text.matches("\\p{Graph}*")) {
      return of(content);
    }
    throw new ShardkeepException(
        "Key file "
            + file
            + " does not hold 32 random bytes as raw bytes, hex or Base64. Make one with `openssl rand -hex 32`.");
  }

  /** A copy of the secret. */
  public byte[] bytes() {
    return bytes.clone();
  }

  @Override
  public String toString() {
    return "MasterKey[hidden]";
  }
}
