-- Sluice's outbox, version 1, for H2 2.
CREATE TABLE IF NOT EXISTS sluice_outbox (
  namespace     VARCHAR_CASESENSITIVE(400) NOT NULL,
  queue         VARCHAR_CASESENSITIVE(400) NOT NULL,
  id            BIGINT GENERATED ALWAYS AS IDENTITY,
  version       SMALLINT NOT NULL,
  token         VARCHAR(32) NOT NULL,
  created_at    BIGINT DEFAULT CAST(EXTRACT(EPOCH FROM CURRENT_TIMESTAMP) * 1000 AS BIGINT) NOT NULL,
  tenant        VARCHAR_CASESENSITIVE(400) DEFAULT '' NOT NULL,
  options       VARCHAR,
  payload_bytes INTEGER NOT NULL,
  payload       VARBINARY NOT NULL,
  last_error    VARCHAR(1000),
  PRIMARY KEY (namespace, queue, id)
);
