FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --quiet -Dquick -Dmaven.test.skip -pl cli -am package

FROM eclipse-temurin:17-jre
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /data sluice \
 && install -d -o sluice -g sluice /data
COPY --from=build /source/cli/target/sluice.jar /opt/sluice/sluice.jar
COPY docker/sluice docker/sluice-healthy /usr/local/bin/

# A number, so that an orchestrator can tell that it is not root.
USER 10001:10001
# With no SLUICE_REDIS_URL, the embedded Redis keeps its data in /data/sluice-data.
WORKDIR /data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=10s --start-period=30s CMD ["sluice-healthy"]

# Beyond loopback, the dashboard starts only with a password: set SLUICE_DASHBOARD_PASSWORD.
ENTRYPOINT ["sluice"]
CMD ["serve", "--host", "0.0.0.0"]
