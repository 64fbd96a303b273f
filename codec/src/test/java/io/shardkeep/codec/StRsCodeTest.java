package io.shardkeep.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StRsCodeTest {
  private final StRsCode code = Stripe.code("14,10,4");

  @ParameterizedTest
  @ValueSource(strings = {"14,10,4", "(14,10,4)", " ( 14 , 10 , 4 ) "})
  void readsAShapeAsItIsUsuallyWritten(String text) {
    assertThat(CodeShape.parse(text)).isEqualTo(new CodeShape(14, 10, 4)).hasToString("(14,10,4)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "14,10|Code '14,10' is not three numbers; write N,K,ALPHA, such as 14,10,4.",
        "1\033[2J|Code '1?[2J' is not three numbers; write N,K,ALPHA, such as 14,10,4.",
        "10,10,1|Code (10,10,1) needs data and parity chunks; choose k from 1 to n-1.",
        "4,0,1|Code (4,0,1) needs data and parity chunks; choose k from 1 to n-1.",
        "65,60,1|Code (65,60,1) has too many chunks; choose n up to 64.",
        "3,2,2|Code (3,2,2) cannot have 2 symbols per chunk; choose alpha from [1].",
        "6,4,0|Code (6,4,0) cannot have 0 symbols per chunk; choose alpha from [1, 2, 4, 8].",
        "6,4,16|Code (6,4,16) cannot have 16 symbols per chunk; choose alpha from [1, 2, 4, 8].",
        "40,30,4|Code (40,30,4) is too large to prove: it has 847660528 loss patterns and the limit at this parity and alpha is 43750; choose a smaller n, n-k or alpha."
      })
  void refusesAnImpossibleCodeInOneLine(String text, String message) {
    assertRefused(() -> Stripe.code(text), message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "3|2:0 2:0|8|2 3|base 3 is not one of [2]",
        "2|4:0|8|2 3|block width 4 is not 2 to 3",
        "2|2:0 2:1|8|2 3|layer 1 is not 0 to 0",
        "2|2:0 3:0|8|2 3|its blocks cover 5 chunks, not 4",
        "2|2:0 2:0|12|2 3|thetas have 8 or 16 bits, not 12",
        "2|2:0 2:0|8|2 3 4|it has 3 thetas, not 2",
        "2|2:0 2:0|8|2 1|theta 1 is not 2 to 255",
        "2|2:0 2:0|8|256 2|theta 256 is not 2 to 255"
      })
  void refusesADamagedSpec(String base, String blocks, String bits, String thetas, String cause) {
    CodeSpec spec = ShippedCodes.parse(String.join("\t", "4,2,2", base, blocks, bits, thetas));
    assertRefused(
        () -> StRsCode.of(spec),
        "The spec of code (4,2,2) is invalid: "
            + cause
            + "; use the spec that the data was encoded with.");
  }

  @Test
  void refusesChunksThatMakeNoSense() {
    assertRefused(() -> code.repairSymbols(14), "Code (14,10,4) has no chunk 14; pass 0 to 13.");
    assertRefused(
        () -> code.plan(Set.of(0), Set.of(-1)), "Code (14,10,4) has no chunk -1; pass 0 to 13.");
    assertRefused(
        () -> code.coupledWith(new Cell(0, 4)), "Code (14,10,4) has no row 4; pass 0 to 3.");
    assertRefused(
        () -> code.decodePlan(Set.of(1), Set.of(1)),
        "Chunk 1 is both wanted and available; leave it out of one set.");
  }

  @Test
  void refusesRegionsThatDoNotFit() {
    StRsCode wide = Stripe.code("29,25,4");
    Region[] stripe = new Stripe(wide, 8).symbols;
    assertRefused(() -> code.encode(stripe, 8), "The stripe has 116 regions; pass n*alpha = 56.");
    assertRefused(
        () -> wide.encode(stripe, 7),
        "Symbol length 7 is invalid; pass a non-negative multiple of 2.");
    stripe[9] = new Region(new byte[8], 1);
    assertRefused(
        () -> wide.encode(stripe, 8),
        "Region 9 does not lie inside its array; pass one with 8 bytes from its offset.");
    stripe[3] = null;
    assertRefused(
        () -> wide.encode(stripe, 8),
        "Region 3 is null; pass every symbol that is read or written.");
  }

  @Test
  void shipsTheNaturalCodeOfEveryClusterSize() {
    for (int n = 4; n <= 16; n++) {
      int parity = n <= 8 ? 2 : n <= 11 ? 3 : 4;
      assertThat(ShippedCodes.find(new CodeShape(n, n - parity, parity))).isPresent();
    }
  }

  @Test
  void describesItsArray() {
    assertThat(code.blockOf(9)).hasValue(1);
    assertThat(code.coupledWith(new Cell(0, 0))).isEmpty();
    assertThat(code.coupledWith(new Cell(4, 2))).containsExactly(new Cell(6, 0), new Cell(7, 0));
    assertThat(code.cutSetBound()).isEqualTo(13);
    assertThat(Stripe.code("14,10,16").majorRows(1)).containsExactly(1, 5, 9, 13);
    assertThat(Stripe.code("14,10,16").majorRows(5)).containsExactly(4, 5, 6, 7);
    assertThat(Stripe.code("3,2,1").blockOf(0)).isEmpty();
  }

  private static void assertRefused(Runnable call, String message) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessage(message);
  }
}
