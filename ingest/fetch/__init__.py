"""Downloads: HTTP with limits and retries, the cache, and one module for each service."""
