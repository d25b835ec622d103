# Redis and the dashboard: SLUICE_DASHBOARD_PASSWORD=... docker compose up
services:
  redis:
    image: redis:7
    command: redis-server --appendonly yes --appendfsync everysec --maxmemory ${REDIS_MAXMEMORY:-512mb} --maxmemory-policy noeviction
    # It has no password, so only this machine may reach it.
    ports:
      - 127.0.0.1:6379:6379
    volumes:
      - redis-data:/data
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 5s
      retries: 12
    restart: unless-stopped

  dashboard:
    build: .
    environment:
      SLUICE_REDIS_URL: redis://redis:6379
      SLUICE_DASHBOARD_PASSWORD: ${SLUICE_DASHBOARD_PASSWORD:?Set it to a password for the user admin}
    # Plain HTTP shows the password to the network. To serve others, put a TLS proxy in front.
    ports:
      - 127.0.0.1:8080:8080
    depends_on:
      redis:
        condition: service_healthy
    restart: unless-stopped

volumes:
  redis-data:
