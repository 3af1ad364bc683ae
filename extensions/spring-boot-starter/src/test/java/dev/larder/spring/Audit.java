package dev.larder.spring;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.aspectj.lang.JoinPoint;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Before;
import org.springframework.aop.framework.AopContext;
import org.springframework.context.annotation.EnableAspectJAutoProxy;

/** Advice between the cache and the method, which needs Spring AOP's thread-locals. */
@Aspect
class Audit {
  final List<Thread> threads = new CopyOnWriteArrayList<>();

  @EnableAspectJAutoProxy(exposeProxy = true)
  static class Enabled {}

  @Before("execution(* dev.larder.spring.Rates.*(..))")
  public void note(JoinPoint call) {
    if (AopContext.currentProxy() == call.getThis()) {
      threads.add(Thread.currentThread());
    }
  }
}
