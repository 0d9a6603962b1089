"""Flask-Caching's Redis cache, bounded in bytes, and quiet while Redis is away."""

import logging
import time
from collections.abc import Callable
from typing import Any

import redis
from flask import Flask
from flask_caching.backends import RedisCache
from redis.backoff import NoBackoff
from redis.retry import Retry

from neomort.web.cache.entries import pack, unpack

TIMEOUT_SECONDS = 2
_PAUSE_SECONDS = 2  # after a failure, so that every request need not wait for its own
_ENTRY_BYTES = 200  # what Redis spends on a key

_log = logging.getLogger(__name__)

# Keeps a value, notes its size in a ledger, and drops the oldest entries that no longer fit.
_KEEP = """
local order, sizes, total = KEYS[2], KEYS[3], KEYS[4]
redis.call("SET", KEYS[1], ARGV[1], "EX", ARGV[2])
local size = #ARGV[1] + ARGV[4]
local used = redis.call("INCRBY", total, size - (redis.call("HGET", sizes, KEYS[1]) or 0))
redis.call("HSET", sizes, KEYS[1], size)
redis.call("ZADD", order, ARGV[5], KEYS[1])
while used > tonumber(ARGV[3]) do
    local oldest = redis.call("ZPOPMIN", order)[1]
    if not oldest then redis.call("DEL", total) break end
    used = redis.call("DECRBY", total, redis.call("HGET", sizes, oldest) or 0)
    redis.call("HDEL", sizes, oldest)
    redis.call("DEL", oldest)
end
return redis.call("EXISTS", KEYS[1])
"""
_DROP = """
local order, sizes, total = KEYS[2], KEYS[3], KEYS[4]
redis.call("DECRBY", total, redis.call("HGET", sizes, KEYS[1]) or 0)
redis.call("HDEL", sizes, KEYS[1])
redis.call("ZREM", order, KEYS[1])
return redis.call("DEL", KEYS[1])
"""


class BoundedRedis(RedisCache):
    def __init__(self, url: str, prefix: str, max_bytes: int, default_timeout: int) -> None:
        self.client = redis.Redis.from_url(
            url,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS / 4,
            retry=Retry(NoBackoff(), 0),
        )
        super().__init__(self.client, default_timeout=default_timeout, key_prefix=prefix)
        self._prefix, self._max_bytes = prefix, max_bytes
        self._keep, self._drop = map(self.client.register_script, (_KEEP, _DROP))
        self._paused_until, self._reachable = 0.0, True

    @classmethod
    def factory(cls, app: Flask, config: dict[str, Any], args: Any, kwargs: dict[str, Any]) -> Any:
        where = config["CACHE_REDIS_URL"], config["CACHE_KEY_PREFIX"]
        return cls(*where, kwargs["max_bytes"], kwargs["default_timeout"])

    def get(self, key: str) -> Any:
        entry = self.attempt(self.client.get, self._prefix + key)
        value = unpack(entry)
        if entry is not None and value is None:
            self.delete(key)
        return value

    def has(self, key: str) -> bool:
        return bool(self.attempt(super().has, key))

    def delete(self, key: str) -> bool:
        return bool(self.attempt(self._drop, self._with_ledger(key)))

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        seconds, entry = self._normalize_timeout(timeout), pack(value)
        return bool(self.attempt(self.client.set, self._prefix + key, entry, ex=seconds, nx=True))

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        seconds, entry = self._normalize_timeout(timeout), pack(value)
        if len(entry) > self._max_bytes / 2:
            return False
        arguments = [entry, seconds, self._max_bytes, _ENTRY_BYTES, time.time()]
        return bool(self.attempt(self._keep, self._with_ledger(key), arguments))

    def keys_from(self, prefix: str) -> list[str]:
        ledger, pattern = self._prefix + "(order)", f"{self._prefix}{prefix}*"
        found = self.attempt(lambda: list(self.client.zscan_iter(ledger, pattern, 1000))) or []
        return [key.decode().removeprefix(self._prefix) for key, _ in found]

    def _with_ledger(self, key: str) -> list[str]:
        return [self._prefix + name for name in (key, "(order)", "(sizes)", "(total)")]

    def attempt(self, command: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Return the command's result, or None if Redis cannot be reached."""
        if time.monotonic() < self._paused_until:
            return None
        try:
            result = command(*arguments, **options)
        except redis.RedisError as error:
            if self._reachable:  # once for each outage
                _log.warning("Redis cannot be used: %s", error)
            self._reachable = False
            self._paused_until = time.monotonic() + _PAUSE_SECONDS
            return None
        self._reachable = True
        return result
