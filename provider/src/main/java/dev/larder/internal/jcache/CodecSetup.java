package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.CodedValues;
import dev.larder.internal.tier.TierKind;
import dev.larder.jcache.Codec;
import dev.larder.jcache.LarderConfiguration;
import org.jspecify.annotations.Nullable;

/** Gives a cache the codec that its configuration asks for. */
final class CodecSetup {
  private CodecSetup() {}

  static @Nullable CodedValues open(
      String name,
      LarderConfiguration<?, ?> configuration,
      ClassLoader loader,
      Resources.Lease lease) {
    Codec codec = configuration.getCodec().orElse(null);
    if (codec == null) {
      return null;
    }
    lease.add(codec);
    if (TierKind.of(configuration).isEmpty()) {
      String use = copiesValues(configuration) ? "only copies values on the heap" : "is not used";
      new CacheLog(name).warn("it has no tier, so its codec " + use, null);
    }
    Class<?> valueType = CheckedIntake.boxed(configuration.getValueType());
    return new CodedValues(name, codec, valueType, TierSetup.allowed(configuration), loader);
  }

  /** Returns how values are copied, given how they would be without a codec. */
  static Copying copying(
      String name,
      @Nullable CodedValues coded,
      LarderConfiguration<?, ?> configuration,
      Copying otherwise) {
    return coded != null && copiesValues(configuration)
        ? Copying.with(new CodecCopier(name, coded, otherwise))
        : otherwise;
  }

  private static boolean copiesValues(LarderConfiguration<?, ?> configuration) {
    return configuration.isStoreByValue() && configuration.getCopier().isEmpty();
  }
}
