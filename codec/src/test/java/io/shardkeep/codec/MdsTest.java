package io.shardkeep.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MdsTest {
  @ParameterizedTest
  @MethodSource("io.shardkeep.codec.Stripe#shippedAndPlain")
  void everyLossOfEveryShippedCodeIsDecodable(StRsCode code) {
    ParityChecks checks = checks(code.spec());
    assertThat(Losses.of(code.shape()).stream().filter(lost -> !hasFullRank(code, checks, lost)))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"'2,1,1',2", "'10,7,3',120", "'14,10,4',1001", "'29,25,4',23751"})
  void theProofTriesEveryLoss(String text, int count) {
    CodeShape shape = CodeShape.parse(text);
    assertThat(
            Losses.of(shape).stream()
                .map(Stripe::setOf)
                .filter(s -> s.size() == shape.parity())
                .distinct()
                .count())
        .isEqualTo(count);
  }

  @ParameterizedTest
  @ValueSource(strings = {"14,10,4", "14,10,16"})
  void badThetasAreFoundOutAndNeverGiveWrongBytes(String shape) {
    CodeSpec good = Stripe.code(shape).spec();
    List<Integer> thetas = new Random(3).ints(good.thetas().size(), 2, 256).boxed().toList();
    StRsCode code = StRsCode.of(new CodeSpec(good.shape(), good.base(), good.blocks(), 8, thetas));
    ParityChecks checks = checks(code.spec());
    List<int[]> losses = Losses.of(code.shape());
    List<int[]> singular = losses.stream().filter(l -> !hasFullRank(code, checks, l)).toList();

    assertThat(code.isMds()).isFalse();
    assertThat(singular)
        .isNotEmpty()
        .isEqualTo(losses.stream().filter(l -> !checks.isDecodable(l)).toList());
    for (int[] chunks : singular) {
      Set<Integer> lost = Stripe.setOf(chunks);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> code.plan(lost, Stripe.allBut(code, lost)))
          .withMessage(
              "The spec of code (%s) is invalid: its thetas cannot decode the loss of chunks %s; use the spec that the data was encoded with.",
              shape, Arrays.toString(chunks));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"3,1,2", "4,1,3", "7,3,4", "8,4,16", "9,7,8", "10,5,5", "12,9,27", "24,20,2"})
  void aCodeThatIsNotShippedIsSearchedProvedAndReloaded(String shape) {
    StRsCode found = Stripe.code(shape);
    StRsCode reloaded = StRsCode.of(found.spec());
    ParityChecks checks = checks(found.spec());
    List<int[]> losses = Losses.of(found.shape());

    assertThat(StRsCode.shipped()).doesNotContain(found.spec());
    assertThat(losses).allMatch(lost -> hasFullRank(found, checks, lost));
    assertThat(reloaded.isMds()).isTrue();
    Stripe stripe = new Stripe(found, 70);
    for (int chunk = 0; chunk < found.shape().n(); chunk++) {
      for (Set<Integer> lost :
          List.of(Set.of(chunk), Stripe.setOf(losses.get(chunk * 37 % losses.size())))) {
        stripe.assertRebuilds(
            reloaded.plan(lost, Stripe.allBut(found, lost)).orElseThrow(), lost, lost);
      }
    }
  }

  /** Takes the whole matrix, not the factors that the search relies on. */
  private static boolean hasFullRank(StRsCode code, ParityChecks checks, int[] lost) {
    int alpha = code.shape().alpha();
    int[] symbols =
        IntStream.range(0, alpha * lost.length)
            .map(i -> lost[i % lost.length] * alpha + i / lost.length)
            .toArray();
    return Matrices.determinant(checks.matrix(IntStream.range(0, alpha).boxed().toList(), symbols))
        != 0;
  }

  private static ParityChecks checks(CodeSpec spec) {
    return new ParityChecks(
        new Layout(spec.shape(), spec.base(), spec.blocks()),
        spec.thetas().stream().mapToInt(Integer::intValue).toArray());
  }
}
