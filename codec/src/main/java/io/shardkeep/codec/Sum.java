package io.shardkeep.codec;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A linear combination of a program's values, built up term by term. */
final class Sum {
  /** Coefficients by value. None is zero. */
  final SortedMap<Integer, Integer> terms = new TreeMap<>();

  static Sum of(int value) {
    return new Sum().add(value, 1);
  }

  Sum add(int value, int coefficient) {
    int total = coefficient(value) ^ coefficient;
    if (total == 0) {
      terms.remove(value);
    } else {
      terms.put(value, total);
    }
    return this;
  }

  Sum add(Sum other, int factor) {
    for (Map.Entry<Integer, Integer> term : other.terms.entrySet()) {
      add(term.getKey(), Field.multiply(term.getValue(), factor));
    }
    return this;
  }

  int coefficient(int value) {
    return terms.getOrDefault(value, 0);
  }
}
