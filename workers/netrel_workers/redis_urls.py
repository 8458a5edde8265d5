"""One Redis address, spelled so that redis-py and Celery take it to mean the same."""

from urllib.parse import parse_qsl, urlencode, urlsplit


def for_redis(url: str) -> str:
    """TLS checks the certificate unless the address says otherwise. Left to itself, Celery checks none."""
    if not url.startswith("rediss://"):
        return url
    query = dict(parse_qsl(urlsplit(url).query))
    query["ssl_cert_reqs"] = query.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    return f"{url.partition('?')[0]}?{urlencode(query)}"


def for_celery(url: str) -> str:
    if not url.startswith("unix://"):
        return for_redis(url)
    parts = urlsplit(url)
    query = dict(parse_qsl(parts.query))
    login = f":{query['password']}@" if "password" in query else parts.netloc
    return f"redis+socket://{login}{parts.path}?virtual_host={query.get('db', 0)}"
