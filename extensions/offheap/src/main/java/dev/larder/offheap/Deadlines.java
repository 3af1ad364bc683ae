package dev.larder.offheap;

import static dev.larder.offheap.Entries.PLACE_IN_DEADLINES;

import dev.larder.internal.tier.Slot;
import dev.larder.offheap.Blocks.Column;
import java.util.List;

/** A shard's entries that expire, as a binary heap with the earliest in place 0. */
final class Deadlines {
  private final Blocks blocks;
  private final Entries entries;
  private int size;

  Deadlines(Blocks blocks, Entries entries) {
    this.blocks = blocks;
    this.entries = entries;
  }

  void forgetAll() {
    size = 0;
  }

  int first() {
    return size == 0 ? Blocks.NONE : at(0);
  }

  long earliest() {
    return size == 0 ? Slot.NEVER : deadlineAt(0);
  }

  /** Gives an entry a deadline, or with {@link Slot#NEVER} takes it out. */
  void set(int entry, long deadline) {
    long before = entries.deadline(entry);
    if (before == deadline) {
      return;
    }
    entries.setDeadline(entry, deadline);
    int place = before == Slot.NEVER ? size++ : blocks.getInt(entry, PLACE_IN_DEADLINES);
    if (deadline != Slot.NEVER) {
      settle(entry, place);
    } else if (place != --size) {
      settle(at(size), place);
    }
  }

  /** Adds the addresses of entries that are due, until the list has so many. */
  void addDue(long now, int limit, List<String> addresses) {
    addDue(0, now, limit, addresses);
  }

  private void addDue(int place, long now, int limit, List<String> addresses) {
    if (place < size && addresses.size() < limit && deadlineAt(place) <= now) {
      addresses.add(entries.address(at(place)));
      addDue(2 * place + 1, now, limit, addresses);
      addDue(2 * place + 2, now, limit, addresses);
    }
  }

  /** Moves a hole up or down to where an entry belongs, and puts the entry there. */
  private void settle(int entry, int hole) {
    long deadline = entries.deadline(entry);
    int place = hole;
    while (place > 0 && deadlineAt((place - 1) / 2) > deadline) {
      put(at((place - 1) / 2), place);
      place = (place - 1) / 2;
    }
    for (int child; (child = 2 * place + 1) < size; place = child) {
      child += child + 1 < size && deadlineAt(child + 1) < deadlineAt(child) ? 1 : 0;
      if (deadlineAt(child) >= deadline) {
        break;
      }
      put(at(child), place);
    }
    put(entry, place);
  }

  private int at(int place) {
    return blocks.get(Column.DEADLINE, place);
  }

  private long deadlineAt(int place) {
    return entries.deadline(at(place));
  }

  private void put(int entry, int place) {
    blocks.set(Column.DEADLINE, place, entry);
    blocks.putInt(entry, PLACE_IN_DEADLINES, place);
  }
}
