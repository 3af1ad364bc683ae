package dev.larder;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.ArgumentsProvider;
import org.junit.jupiter.params.provider.ArgumentsSource;
import org.junit.jupiter.params.support.ParameterDeclarations;

/** Runs a test with each {@link Setup} that it applies to. An empty list means all. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@ArgumentsSource(Matrix.Runner.class)
@ExtendWith(Matrix.Runner.class)
@interface Matrix {
  Setup.Bound[] bound() default {};

  EvictionPolicy[] policy() default {};

  Setup.Expiry[] expiry() default {};

  Setup.Refs[] refs() default {};

  final class Runner implements ArgumentsProvider, InvocationInterceptor {
    @Override
    public Stream<Arguments> provideArguments(ParameterDeclarations all, ExtensionContext context) {
      Matrix matrix = context.getRequiredTestMethod().getAnnotation(Matrix.class);
      return Setup.all().stream()
          .filter(s -> admits(matrix.bound(), s.bound) && admits(matrix.policy(), s.policy))
          .filter(s -> admits(matrix.expiry(), s.expiry) && admits(matrix.refs(), s.refs))
          .map(Arguments::of);
    }

    private static <T> boolean admits(T[] wanted, T value) {
      return wanted.length == 0 || Arrays.asList(wanted).contains(value);
    }

    @Override
    public void interceptTestTemplateMethod(
        Invocation<Void> test, ReflectiveInvocationContext<Method> call, ExtensionContext context)
        throws Throwable {
      test.proceed();
      ((Setup) call.getArguments().get(0)).checkInvariants();
    }
  }
}
