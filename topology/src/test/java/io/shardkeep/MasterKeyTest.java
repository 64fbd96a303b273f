package io.shardkeep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MasterKeyTest {
  private static final byte[] KEY =
      HexFormat.of().parseHex("efbbbf0a00200d7f80ff10111213141516171819fbfcfdfe0102030405060a0a");

  @TempDir Path folder;

  private MasterKey read(byte[] content) throws IOException {
    return MasterKey.read(Files.write(folder.resolve("key"), content));
  }

  @Test
  void readsRawHexAndBase64AsEditorsSaveThem() throws IOException {
    assertThat(read(KEY).bytes()).isEqualTo(KEY);
    for (String text :
        List.of(
            HexFormat.of().formatHex(KEY),
            HexFormat.of().withUpperCase().formatHex(KEY),
            Base64.getEncoder().encodeToString(KEY))) {
      for (var charset : List.of(UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
        assertThat(read((text + "\n").getBytes(charset)).bytes()).isEqualTo(KEY);
        assertThat(read(("\uFEFF" + text + "\r\n\r\n").getBytes(charset)).bytes()).isEqualTo(KEY);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "0123456789abcdef0123456789abcdef", "correct horse battery staple xyz"})
  void refusesAShortKeyOrAPasswordWithoutRepeatingIt(String text) {
    assertThatThrownBy(() -> read(text.getBytes(UTF_8)))
        .hasMessage(
            "Key file "
                + folder.resolve("key")
                + " does not hold 32 random bytes as raw bytes, hex or Base64. Make one with `openssl rand -hex 32`.");
  }
}
