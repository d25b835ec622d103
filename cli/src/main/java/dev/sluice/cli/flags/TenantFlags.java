package dev.sluice.cli.flags;

import dev.sluice.api.internal.Checks;
import dev.sluice.api.tenants.Tenants;
import dev.sluice.cli.terminal.Text;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The one tenant that a command is about, if it is not about the whole queue. */
public final class TenantFlags {
  @Option(names = "--tenant", paramLabel = "TENANT", description = "Only this tenant.")
  @Nullable String name;

  @Option(names = "--no-tenant", description = "Only the jobs that have no tenant.")
  boolean noTenant;

  /** Its name, which is {@link Tenants#NO_TENANT} for the jobs that have none. */
  public Optional<String> chosen() {
    if (name == null) {
      return noTenant ? Optional.of(Tenants.NO_TENANT) : Optional.empty();
    }
    if (noTenant) {
      throw new IllegalArgumentException("Give either --tenant or --no-tenant");
    }
    // An unset shell variable must select neither the whole queue nor the jobs with no tenant.
    if (name.isEmpty()) {
      throw new IllegalArgumentException(
          "--tenant can't be empty: for the jobs with no tenant, give --no-tenant");
    }
    return Optional.of(Checks.label("A tenant", name));
  }

  /** Words to follow "3 items". */
  public String describe() {
    return chosen()
        .map(tenant -> tenant.isEmpty() ? " with no tenant" : " of tenant " + Text.quote(tenant))
        .orElse("");
  }
}
