package dev.larder.released;

import static java.util.stream.Collectors.joining;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.testing.Baseline;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.management.JMException;
import javax.management.MBeanInfo;
import javax.management.MBeanParameterInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;

class ReleasedMBeansTest {
  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final Set<String> facts = new TreeSet<>();

  @Test
  void theBeansStillShowWhatWasReleased() throws Exception {
    try (var provider = new LarderCachingProvider()) {
      for (CacheManager manager :
          new CacheManager[] {
            provider.getCacheManager(), provider.getCacheManager(URI.create("urn:shop"), null)
          }) {
        for (String cache : new String[] {"released", "released:a=b,c"}) {
          manager.createCache(cache, new MutableConfiguration<>());
          manager.enableStatistics(cache, true);
          describeBeans("statistics");
          manager.enableStatistics(cache, false);
          manager.enableManagement(cache, true);
          describeBeans("management");
          manager.destroyCache(cache);
        }
      }
    }
    new Baseline("mbeans.txt").check(facts);
  }

  private void describeBeans(String setting) throws JMException {
    for (ObjectName name : server.queryNames(null, null)) {
      if (name.toString().contains("released")) {
        facts.add(setting + " registers " + name.getCanonicalName());
        describe(name);
      }
    }
  }

  private void describe(ObjectName name) throws JMException {
    String bean = name.getDomain() + ":type=" + name.getKeyProperty("type") + " ";
    MBeanInfo info = server.getMBeanInfo(name);
    for (var attribute : info.getAttributes()) {
      String described = attribute.getName() + " -> " + attribute.getType();
      if (attribute.isReadable()) {
        facts.add(bean + "reads " + described);
      }
      if (attribute.isWritable()) {
        facts.add(bean + "writes " + described);
      }
    }
    for (var operation : info.getOperations()) {
      String parameters =
          Stream.of(operation.getSignature())
              .map(MBeanParameterInfo::getType)
              .collect(joining(", ", "(", ")"));
      facts.add(
          bean + "runs " + operation.getName() + parameters + " -> " + operation.getReturnType());
    }
  }
}
