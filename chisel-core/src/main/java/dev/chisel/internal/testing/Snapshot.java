package dev.chisel.internal.testing;

import dev.chisel.internal.text.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * All that a step's body has captured, as it was at one moment.
 *
 * <p>An object that two executions of a handler share was not made by the handler. It is a service
 * or a test's recorder, and its state may change between them. Every other object is compared by
 * what it holds.
 */
final class Snapshot {
  /** A service can reach a whole application. What lies beyond these bounds counts as equal. */
  private static final int MOST_OBJECTS = 100_000;

  private static final int DEEPEST = 64;
  private static final int MOST_PARTS_SHOWN = 5;

  private final IdentityHashMap<Object, Node> nodes = new IdentityHashMap<>();
  private final Node root;

  private Snapshot(Object body, Set<Object> shared) {
    Queue<Node> unread = new ArrayDeque<>();
    root = nodeOf(body, 0, unread);
    while (!unread.isEmpty() && nodes.size() < MOST_OBJECTS) {
      Node node = unread.remove();
      if (node.depth <= DEEPEST && (node.value == null || !shared.contains(node.value))) {
        Contents contents = Contents.of(node.value);
        node.contents = contents;
        for (Contents.Part part : contents.parts()) {
          node.children.add(nodeOf(part.value(), node.depth + 1, unread));
        }
      }
    }
  }

  static Snapshot of(Object body) {
    return new Snapshot(body, Set.of());
  }

  private Node nodeOf(@Nullable Object value, int depth, Queue<Node> unread) {
    Node node = nodes.get(value);
    if (node == null) {
      node = new Node(value, depth);
      nodes.put(value, node);
      unread.add(node);
    }
    return node;
  }

  /** Returns the first value that a replay's body has captured otherwise. */
  Optional<Difference> compareWith(Object replayedBody) {
    Node replayed = new Snapshot(replayedBody, nodes.keySet()).root;
    return Optional.ofNullable(new Comparison().of(root, replayed, ""));
  }

  /**
   * A value in two executions.
   *
   * @param path the fields and positions that lead to it; empty for a variable itself
   */
  record Difference(String path, String before, String after) {}

  private static final class Node {
    final @Nullable Object value;
    final int depth;
    final List<Node> children = new ArrayList<>();

    /** Null if it was not read. */
    @Nullable Contents contents;

    Node(@Nullable Object value, int depth) {
      this.value = value;
      this.depth = depth;
    }

    private Contents read() {
      return contents == null ? Contents.of(value) : contents;
    }

    boolean isSmallAndFlat() {
      boolean lambda = value != null && value.getClass().isSynthetic();
      return !lambda
          && children.size() <= MOST_PARTS_SHOWN
          && children.stream().allMatch(child -> child.read().parts().isEmpty());
    }

    String partsInWords() {
      return children.stream()
          .map(child -> Words.cut(child.read().text(), 200))
          .collect(Collectors.joining(", "));
    }

    /** An object that the first snapshot has read is left unread in a replay's. */
    Node orItsFirstReading(Map<Object, Node> first) {
      return contents == null ? first.getOrDefault(value, this) : this;
    }
  }

  private final class Comparison {
    /** The pairs that are equal or being compared, which ends a cycle. */
    private final Set<List<Node>> assumedEqual = new HashSet<>();

    @SuppressWarnings("ReferenceEquality") // identity is what marks a shared object
    @Nullable Difference of(Node before, Node replayed, String path) {
      Node after = replayed.orItsFirstReading(nodes);
      Contents first = before.contents;
      Contents second = after.contents;
      if (before.value == after.value || first == null || second == null) {
        return null;
      }
      if (!first.text().equals(second.text())) {
        return new Difference(path, Words.cut(first.text(), 200), Words.cut(second.text(), 200));
      }
      List<Node> pair = List.of(before, after);
      if (!assumedEqual.add(pair)) {
        return null;
      }
      Difference found = ofParts(first, before.children, after.children, path);
      if (found != null) {
        assumedEqual.remove(pair);
      }
      // A few plain fields are easier to recognize together than the one that differs.
      return found != null && before.isSmallAndFlat() && after.isSmallAndFlat()
          ? new Difference(found.path, before.partsInWords(), after.partsInWords())
          : found;
    }

    /** Equal texts have equally many parts. */
    private @Nullable Difference ofParts(
        Contents contents, List<Node> before, List<Node> after, String path) {
      List<Node> unmatched = new ArrayList<>(after);
      for (int i = 0; i < before.size(); i++) {
        Node part = before.get(i);
        String to = path + contents.parts().get(i).label();
        Difference found = of(part, contents.ordered() ? after.get(i) : unmatched.get(0), to);
        if (contents.ordered() ? found != null : !removeEqual(part, unmatched)) {
          return found;
        }
      }
      return null;
    }

    private boolean removeEqual(Node wanted, List<Node> candidates) {
      for (int i = 0; i < candidates.size(); i++) {
        if (of(wanted, candidates.get(i), "") == null) {
          candidates.remove(i);
          return true;
        }
      }
      return false;
    }
  }
}
