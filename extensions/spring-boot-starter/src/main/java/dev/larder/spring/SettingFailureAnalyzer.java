package dev.larder.spring;

import dev.larder.jcache.SettingException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Says which setting has stopped the start, and where it is written. */
final class SettingFailureAnalyzer extends AbstractFailureAnalyzer<SettingException> {
  @Override
  protected FailureAnalysis analyze(Throwable root, SettingException mistake) {
    return new FailureAnalysis(
        "Larder cannot use a setting:%n%n    Property: %s%n    Origin: %s%n    Reason: %s"
            .formatted(mistake.getKey(), mistake.getOrigin(), mistake.getProblem()),
        "Correct or remove the property '%s'.".formatted(mistake.getKey()),
        mistake);
  }
}
