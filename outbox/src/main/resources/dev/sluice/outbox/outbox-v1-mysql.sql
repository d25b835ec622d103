-- Sluice's outbox, version 1, for MySQL 8.0.13 or later and MariaDB 10.6 or later.
CREATE TABLE IF NOT EXISTS sluice_outbox (
  -- Names are binary, since the collations ignore letter case or trailing spaces.
  namespace     VARBINARY(800) NOT NULL,
  queue         VARBINARY(800) NOT NULL,
  id            BIGINT NOT NULL AUTO_INCREMENT,
  version       SMALLINT NOT NULL,
  token         VARCHAR(32) NOT NULL,
  created_at    BIGINT NOT NULL DEFAULT (TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(6)) DIV 1000),
  tenant        VARBINARY(800) NOT NULL DEFAULT '',
  options       MEDIUMTEXT,
  payload_bytes INTEGER NOT NULL,
  payload       LONGBLOB NOT NULL,
  last_error    VARCHAR(1000),
  PRIMARY KEY (namespace, queue, id),
  KEY (id)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC DEFAULT CHARSET = utf8mb4;
