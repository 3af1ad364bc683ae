package dev.larder.internal.management;

import dev.larder.internal.threads.CacheLog;
import java.lang.management.ManagementFactory;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.MBeanServerDelegate;
import javax.management.MBeanServerNotification;
import javax.management.Notification;
import javax.management.NotificationListener;
import javax.management.ObjectName;
import javax.management.StandardMBean;
import org.jspecify.annotations.Nullable;

/**
 * One bean's claim to a name on the platform's server. If the name is taken, it waits for the
 * server to say that it is free: the holder may belong to another copy of Larder, or to another
 * provider. It unregisters only a bean that it registered itself.
 */
final class Registration implements NotificationListener {
  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final ObjectName name;
  private final StandardMBean bean;
  private final CacheLog log;

  /** Cleared by whoever unregisters the bean, which an operator can do too. */
  private volatile boolean registered;

  /** Guarded by this. */
  private boolean waiting;

  <T> Registration(ObjectName name, Class<T> type, T implementation, CacheLog log) {
    this.name = name;
    this.log = log;
    bean =
        new StandardMBean(implementation, type, /* isMXBean= */ true) {
          @Override
          public void postDeregister() {
            registered = false;
            super.postDeregister();
          }
        };
  }

  synchronized void begin() throws JMException {
    if (tryToRegister()) {
      return;
    }
    waiting = true;
    server.addNotificationListener(MBeanServerDelegate.DELEGATE_NAME, this, this::freesName, null);
    // The name may have come free before there was a listener to hear of it.
    if (!tryToRegister()) {
      log.warn(
          "The MBean %s belongs to another cache, so this one is not shown in JMX until that closes"
              .formatted(name),
          null);
    }
  }

  private boolean freesName(Notification notification) {
    return notification instanceof MBeanServerNotification change
        && change.getType().equals(MBeanServerNotification.UNREGISTRATION_NOTIFICATION)
        && change.getMBeanName().equals(name);
  }

  @Override
  public synchronized void handleNotification(Notification freed, @Nullable Object handback) {
    try {
      if (waiting) {
        tryToRegister();
      }
    } catch (JMException | RuntimeException failure) {
      log.warn("The MBean " + name + " could not be registered", failure);
    }
  }

  private boolean tryToRegister() throws JMException {
    try {
      server.registerMBean(bean, name);
    } catch (InstanceAlreadyExistsException taken) {
      return false;
    }
    registered = true;
    stopWaiting();
    return true;
  }

  private synchronized void stopWaiting() throws JMException {
    if (waiting) {
      waiting = false;
      server.removeNotificationListener(MBeanServerDelegate.DELEGATE_NAME, this);
    }
  }

  /** The server makes an unregistration wait for another's listeners, which need this monitor. */
  void end() throws JMException {
    stopWaiting();
    try {
      if (registered) {
        server.unregisterMBean(name);
      }
    } catch (InstanceNotFoundException gone) {
      // Someone else has unregistered it just now.
    }
  }
}
