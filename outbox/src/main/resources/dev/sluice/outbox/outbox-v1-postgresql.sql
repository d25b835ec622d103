-- Sluice's outbox, version 1, for PostgreSQL 12 or later.
CREATE TABLE IF NOT EXISTS sluice_outbox (
  namespace     VARCHAR(200) COLLATE "C" NOT NULL,
  queue         VARCHAR(200) COLLATE "C" NOT NULL,
  -- Ordered groups need ids that rise across connections, so the cache must stay at 1.
  id            BIGINT GENERATED ALWAYS AS IDENTITY (CACHE 1),
  version       SMALLINT NOT NULL,
  token         VARCHAR(32) NOT NULL,
  created_at    BIGINT NOT NULL DEFAULT CAST(EXTRACT(EPOCH FROM statement_timestamp()) * 1000 AS BIGINT),
  tenant        VARCHAR(200) COLLATE "C" NOT NULL DEFAULT '',
  options       TEXT,
  payload_bytes INTEGER NOT NULL,
  payload       BYTEA NOT NULL,
  last_error    VARCHAR(1000),
  PRIMARY KEY (namespace, queue, id)
) WITH (
  -- Every row is soon deleted, so vacuum early. Shrinking the file would lock out inserts.
  autovacuum_vacuum_scale_factor = 0,
  autovacuum_vacuum_threshold = 10000,
  vacuum_truncate = false
);
