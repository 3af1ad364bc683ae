package dev.larder.testing;

import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What some classes offer to other programs, and whether that still covers a release. */
public final class Api {
  private final Set<String> facts = new TreeSet<>();

  /** The facts, and those that other libraries' supertypes supply, which are not ours to record. */
  private final Set<String> offered = new TreeSet<>();

  public Api(Collection<Class<?>> types) {
    for (Class<?> type : types) {
      if (TypeFacts.isVisible(type)) {
        var described = new TypeFacts(type);
        facts.addAll(described.own());
        offered.addAll(described.all());
      }
    }
  }

  /** Reads packages from the folder of compiled classes that holds {@code anchor}. */
  public static Api of(Class<?> anchor, Collection<String> packages)
      throws IOException, URISyntaxException, ClassNotFoundException {
    List<Class<?>> types = new ArrayList<>();
    for (String name : packages) {
      try (var files =
          Files.newDirectoryStream(folderOf(anchor).resolve(name.replace('.', '/')), "*.class")) {
        for (Path file : files) {
          String simpleName = file.getFileName().toString().replace(".class", "");
          types.add(Class.forName(name + "." + simpleName, false, anchor.getClassLoader()));
        }
      }
    }
    return new Api(types);
  }

  public static Path folderOf(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  public void checkAgainst(Baseline baseline) throws IOException {
    baseline.check(facts, this::breaks);
  }

  Set<String> facts() {
    return facts;
  }

  /** Returns what would stop a program that was written against the released facts. */
  List<String> breaks(Collection<String> released) {
    List<String> breaks = new ArrayList<>();
    for (String fact : released) {
      if (asGoodAs(fact).stream().noneMatch(offered::contains)) {
        breaks.add(Baseline.gone(fact));
      }
    }
    Set<String> accounted = released.stream().flatMap(f -> asGoodAs(f).stream()).collect(toSet());
    for (String fact : facts) {
      String type = fact.substring(0, fact.indexOf(": "));
      if (fact.contains(" abstract ")
          && released.contains(type + ": " + TypeFacts.EXTENSIBLE)
          && !accounted.contains(fact)) {
        breaks.add("existing implementations lack this, so it needs a default: " + fact);
      }
    }
    return breaks;
  }

  /** A member that loses one of these modifiers only allows more than it did. */
  private static List<String> asGoodAs(String fact) {
    List<String> forms = List.of(fact);
    for (String modifier : List.of(" protected ", " abstract ", " final ")) {
      forms = forms.stream().flatMap(form -> Stream.of(form, form.replace(modifier, " "))).toList();
    }
    return forms;
  }
}
