import { DAY } from '../../rules/time';
import { Script } from './connection';
import { ID_LENGTH, LINE, NULL, TAG_LENGTH } from './records';

// Keys outlive `purgeAt` by this long, so that the purge can still report an email that was never sent.
const EXPIRY_GRACE_MS = 7 * DAY;

// A full Redis rejects a script at its first write, if that one may take memory, and never later.
// So each script that stores something starts with that write, and runs whole or not at all.

// ARGV[1] is the time on the app's clock. Lifetimes are relative to it, not to the server's clock.
const COMMON = `
local function ttlUntil(purgeAt)
  return math.ceil(math.max(purgeAt - ARGV[1], 0)) + ${EXPIRY_GRACE_MS}
end
local function addToIndex(key, score, member, ttl)
  redis.call('ZADD', key, score, member)
  if redis.call('PTTL', key) < ttl then redis.call('PEXPIRE', key, ttl) end
end`;

// KEYS are the three indexes, then the challenges.
const CHALLENGES = `${COMMON}
local expiry, due, lookup = KEYS[1], KEYS[2], KEYS[3]
local function split(record)
  local lines = {}
  for line in string.gmatch(record .. '\\n', '([^\\n]*)\\n') do lines[#lines + 1] = line end
  return lines
end
local function read(key)
  local record = redis.call('GET', key)
  return record and split(record)
end
local function write(key, id, lines, old)
  local purgeAt, dueAt = lines[${LINE.purgeAt}], lines[${LINE.deliveryDueAt}]
  local ttl = ttlUntil(purgeAt)
  redis.call('SET', key, table.concat(lines, '\\n'), 'PX', ttl)
  if purgeAt ~= old[${LINE.purgeAt}] then
    addToIndex(expiry, purgeAt, id .. lines[1], ttl)
    for tag in string.gmatch(lines[1], '${'.'.repeat(TAG_LENGTH)}') do addToIndex(lookup, 0, tag .. id, ttl) end
  end
  if dueAt ~= '${NULL}' then addToIndex(due, dueAt, id, ttl)
  elseif dueAt ~= old[${LINE.deliveryDueAt}] then redis.call('ZREM', due, id) end
end
local function remove(key, id, tags)
  for tag in string.gmatch(tags, '${'.'.repeat(TAG_LENGTH)}') do redis.call('ZREM', lookup, tag .. id) end
  redis.call('ZREM', expiry, id .. tags)
  redis.call('DEL', key)
  return redis.call('ZREM', due, id)
end`;

/** ARGV: now, id, record. */
export const INSERT_CHALLENGE = new Script(`${CHALLENGES}
if redis.call('EXISTS', KEYS[4]) == 1 then return 0 end
write(KEYS[4], ARGV[2], split(ARGV[3]), {})
return 1`);

/** ARGV: now, changed fields, what to add to `version`, then each challenge's id and expected fields. */
export const UPDATE_CHALLENGES = new Script(`${CHALLENGES}
local changes, updated = split(ARGV[2]), 0
for k = 4, #KEYS do
  local old = read(KEYS[k])
  local matches = old
  for n, expected in ipairs(split(ARGV[2 * k - 3])) do
    matches = matches and (expected == '' or expected == old[n])
  end
  if matches then
    local lines = {}
    for n = 1, math.max(#old, #changes) do lines[n] = changes[n] ~= '' and changes[n] or old[n] or '' end
    lines[${LINE.version}] = old[${LINE.version}] + ARGV[3]
    write(KEYS[k], ARGV[2 * k - 4], lines, old)
    updated = updated + 1
  end
end
return updated`);

/** ARGV: the version or '', then the ids. */
export const DELETE_CHALLENGES = new Script(`${CHALLENGES}
local deleted = 0
for k = 4, #KEYS do
  local lines = read(KEYS[k])
  if lines and (ARGV[1] == '' or ARGV[1] == lines[${LINE.version}]) then
    remove(KEYS[k], ARGV[k - 2], lines[1])
    deleted = deleted + 1
  end
end
return deleted`);

/** ARGV: now, then members of the expiry index. Returns the numbers deleted and unsent. */
export const PURGE_CHALLENGES = new Script(`${CHALLENGES}
local deleted, unsent = 0, 0
for k = 4, #KEYS do
  local member = ARGV[k - 2]
  local purgeAt = redis.call('ZSCORE', expiry, member)
  if purgeAt and tonumber(purgeAt) <= tonumber(ARGV[1]) then
    local lines = read(KEYS[k])
    local wasDue = remove(KEYS[k], string.sub(member, 1, ${ID_LENGTH}), string.sub(member, ${ID_LENGTH + 1}))
    deleted = deleted + 1
    if not lines then unsent = unsent + wasDue
    elseif lines[${LINE.delivery}] == '"pending"' and lines[${LINE.status}] ~= '"verified"' then unsent = unsent + 1 end
  end
end
return {deleted, unsent}`);

/**
 * KEYS: the index, the old mailbox, the new one. ARGV: now, the old id and revision, then the new id,
 * record and `purgeAt`. An empty revision inserts, and an empty record deletes.
 */
export const SWAP_MAILBOX = new Script(`${COMMON}
local index, old, new = KEYS[1], KEYS[2], KEYS[3]
if string.match(redis.call('GET', old) or '', '^[^\\n]*') ~= ARGV[3] then return 0 end
if new ~= old and redis.call('EXISTS', new) == 1 then return 0 end
if ARGV[5] ~= '' then
  local ttl = ttlUntil(ARGV[6])
  redis.call('SET', new, ARGV[5], 'PX', ttl)
  addToIndex(index, ARGV[6], ARGV[4], ttl)
end
if ARGV[5] == '' or new ~= old then
  redis.call('DEL', old)
  redis.call('ZREM', index, ARGV[2])
end
return 1`);

/** KEYS: the index, then the mailboxes. ARGV: now, then their ids. */
export const PURGE_MAILBOXES = new Script(`
local deleted = 0
for k = 2, #KEYS do
  local purgeAt = redis.call('ZSCORE', KEYS[1], ARGV[k])
  if purgeAt and tonumber(purgeAt) <= tonumber(ARGV[1]) then
    redis.call('DEL', KEYS[k])
    deleted = deleted + redis.call('ZREM', KEYS[1], ARGV[k])
  end
end
return deleted`);

/**
 * Each key is a sliding window: the list of the times at which its hits expire. A rejected hit is not
 * counted, there or in the keys after it. ARGV: now, then each key's window and limit. Returns 0, or the
 * milliseconds until the full one has room.
 */
export const COUNT_HITS = new Script(`
local now = tonumber(ARGV[1])
for k, key in ipairs(KEYS) do
  local window, limit = tonumber(ARGV[2 * k]), tonumber(ARGV[2 * k + 1])
  local hits, first = redis.call('LLEN', key), 0
  while first < hits and tonumber(redis.call('LINDEX', key, first)) <= now do first = first + 1 end
  local blocked = hits - first >= limit
  if not blocked then
    redis.call('RPUSH', key, now + window)
    redis.call('PEXPIRE', key, ARGV[2 * k])
  end
  if first > 0 then redis.call('LTRIM', key, first, -1) end
  -- Another process may have read the time after this one, and still have counted first.
  if blocked then return math.min(redis.call('LINDEX', key, 0) - now, window) end
end
return 0`);

/** Fails unless Redis takes writes from a script. */
export const CHECK = new Script(`return redis.call('SET', KEYS[1], '', 'PX', 1000)`);

/** As a script, so that in a cluster it reaches the node with our keys. Some services forbid INFO. */
export const EVICTION_POLICY = `
local info = redis.pcall('INFO', 'memory')
return type(info) == 'string' and string.match(info, 'maxmemory_policy:([%w-]+)')`;
