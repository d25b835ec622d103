#!lua flags=no-writes
-- Tells whether to ask for INFO, so that a user without the permission leaves no refusal in the
-- server's log. The script doesn't run the command itself, since some hosted services forbid that.
-- Keys: any one, which chooses the node of a Cluster
-- Result: { version, whether INFO is worth a try }

-- The check raises an error for a command that scripts don't know.
local known, allowed = pcall(redis.acl_check_cmd, 'INFO')
return { redis.REDIS_VERSION, (not known or allowed) and 1 or 0 }
