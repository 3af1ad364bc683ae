package dev.larder.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import java.io.Serializable;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.annotations.TenantId;
import org.hibernate.boot.Metadata;
import org.hibernate.cache.spi.access.AccessType;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each kind of mapping, under each strategy and in each place, with no allowed-classes. */
class MappingsTest extends Deployment {
  private static final UUID TICKET = UUID.fromString("6f1c2a9e-0000-4000-8000-000000000001");
  private static final SeatId SEAT = new SeatId(LocalDate.of(2030, 1, 2), Model.Floor.FIRST, 7);

  record Stamp(String by) implements Serializable {}

  @MappedSuperclass
  abstract static class Named {
    String name = "old";
    Model.Floor storey = Model.Floor.GROUND;
    Stamp stamp = new Stamp("clerk");
  }

  @Embeddable
  record SeatId(LocalDate onDate, Model.Floor floor, int place) {}

  @Entity(name = "Seat")
  @Cache(usage = READ_WRITE)
  static class Seat extends Named {
    @EmbeddedId SeatId id = SEAT;
  }

  @Entity(name = "Ticket")
  @Cache(usage = READ_WRITE)
  static class Ticket extends Named {
    @Id UUID id = TICKET;
  }

  @Entity(name = "Opening")
  @Cache(usage = READ_WRITE)
  static class Opening extends Named {
    @Id DayOfWeek id = DayOfWeek.MONDAY;
  }

  @Entity(name = "Hall")
  @Inheritance(strategy = InheritanceType.JOINED)
  @Cache(usage = READ_WRITE)
  @NaturalIdCache
  static class Hall extends Named {
    @Id long id = 1;

    @NaturalId(mutable = true)
    String code = "A";

    @OneToMany
    @Cache(usage = READ_WRITE)
    List<Seat> seats = new ArrayList<>();
  }

  @Entity(name = "Cinema")
  static class Cinema extends Hall {
    int screens = 3;
  }

  @Entity(name = "Account")
  @Cache(usage = READ_WRITE)
  static class Account extends Named {
    @Id long id = 1;
    @TenantId String tenant;
  }

  private static final Map<Class<? extends Named>, Object> IDS =
      Map.of(
          Seat.class,
          SEAT,
          Ticket.class,
          TICKET,
          Opening.class,
          DayOfWeek.MONDAY,
          Hall.class,
          1L,
          Account.class,
          1L);

  private Node node;

  static Stream<Arguments> all() {
    return Stream.of(Place.values())
        .flatMap(
            place ->
                Stream.of(
                        AccessType.READ_WRITE,
                        AccessType.NONSTRICT_READ_WRITE,
                        AccessType.READ_ONLY)
                    .map(strategy -> Arguments.of(place, strategy)));
  }

  @ParameterizedTest
  @MethodSource("all")
  void isCachedAndFollowsItsChanges(Place place, AccessType strategy) {
    // With no room on the heap, every hit is read back from the tier.
    node =
        node(
            List.of(
                Seat.class, Ticket.class, Opening.class, Hall.class, Cinema.class, Account.class),
            place == Place.HEAP ? at(place) : at(place, "larder.*.maximum-size=0"),
            metadata -> use(strategy, metadata));
    change(MappingsTest::populate);
    assertThat(node.hits(() -> assertNames("old"))).isTrue();

    node.factory.getCache().evictAllRegions();
    assertThat(node.hits(() -> assertNames("old"))).isFalse();
    assertHall("A", 1);
    assertThat(node.hits(() -> assertNames("old"))).isTrue();
    assertThat(node.hits(() -> assertHall("A", 1))).isTrue();
    Account anothers = in("other", session -> session.find(Account.class, 1L));
    assertThat(anothers).isNull();

    if (strategy == AccessType.READ_ONLY) {
      assertThatThrownBy(() -> change(session -> session.find(Ticket.class, TICKET).name = "new"))
          .hasStackTraceContaining("READ_ONLY");
      assertNames("old");
    } else {
      update();
    }

    change(
        session -> {
          session.remove(session.find(Hall.class, 1L));
          IDS.forEach(
              (type, id) -> Stream.ofNullable(session.find(type, id)).forEach(session::remove));
        });
    change(session -> IDS.forEach((type, id) -> assertThat(session.find(type, id)).isNull()));
    change(session -> assertThat(session.bySimpleNaturalId(Hall.class).load("A")).isNull());
    assertThat(logs.lines()).isEmpty();
  }

  private static void use(AccessType strategy, Metadata metadata) {
    String name = strategy.getExternalName();
    metadata
        .getEntityBindings()
        .forEach(each -> each.getRootClass().setCacheConcurrencyStrategy(name));
    metadata.getCollectionBindings().forEach(each -> each.setCacheConcurrencyStrategy(name));
  }

  private static void populate(Session session) {
    var cinema = new Cinema();
    cinema.seats.add(new Seat());
    Stream.of(cinema.seats.get(0), cinema, new Ticket(), new Opening(), new Account())
        .forEach(session::persist);
  }

  private void update() {
    change(
        session -> {
          IDS.forEach((type, id) -> session.find(type, id).name = "new");
          session.find(Hall.class, 1L).code = "B";
          session.find(Hall.class, 1L).seats.clear();
        });
    assertNames("new");
    assertHall("B", 0);
    assertThat(node.hits(() -> assertNames("new"))).isTrue();
    assertThat(node.hits(() -> assertHall("B", 0))).isTrue();
    change(session -> assertThat(session.bySimpleNaturalId(Hall.class).load("A")).isNull());
  }

  private void assertNames(String name) {
    change(
        session ->
            IDS.forEach(
                (type, id) ->
                    assertThat(session.find(type, id))
                        .extracting(each -> each.name, each -> each.storey, each -> each.stamp)
                        .containsExactly(name, Model.Floor.GROUND, new Stamp("clerk"))));
  }

  private void assertHall(String code, int seats) {
    change(
        session -> {
          Hall hall = session.bySimpleNaturalId(Hall.class).load(code);
          assertThat(((Cinema) hall).screens).isEqualTo(3);
          assertThat(hall.seats).hasSize(seats);
        });
  }

  private void change(Consumer<Session> work) {
    in(
        "own",
        session -> {
          work.accept(session);
          return null;
        });
  }

  private <T> T in(String tenant, Function<Session, T> work) {
    try (Session session =
        node.factory.withOptions().tenantIdentifier((Object) tenant).openSession()) {
      var transaction = session.beginTransaction();
      try {
        T result = work.apply(session);
        transaction.commit();
        return result;
      } finally {
        if (transaction.isActive()) {
          transaction.rollback();
        }
      }
    }
  }
}
