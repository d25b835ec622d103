package dev.sluice.api.types;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Names a payload's class for {@link JobTypes}, so that the class can be renamed while its jobs are
 * queued. Without it, the name is the class's simple name.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface JobType {
  /** The name that is stored with each job. */
  String value();

  /** Other names that are read as this type, such as the one it had before. */
  String[] aliases() default {};
}
