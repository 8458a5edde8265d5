"""What every request passes before its body is read: its token, and its size.

A path needs a token unless it is listed here, and any method but GET and HEAD needs the one for writing.
There are no cookies and no CORS headers, so another site in the same browser has nothing to ride on.
"""

import hmac
from urllib.parse import unquote

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from netrel_service.api.errors import error_response
from netrel_service.api.settings import Access, ApiSettings

_PUBLIC_PATHS = frozenset({"/", "/api/v1/health", "/api/v1/ready", "/api/v1/openapi.json"})
_LARGEST_JSON_MB = 4
_POLICY = (
    b"default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    b"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = (
    (b"content-security-policy", _POLICY),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"referrer-policy", b"no-referrer"),
    (b"x-content-type-options", b"nosniff"),
)


class Gate:
    def __init__(self, app: ASGIApp, tokens: dict[Access, str], settings: ApiSettings) -> None:
        self.app, self.tokens, self.max_upload_mb = app, tokens, settings.max_upload_mb

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        scope["path"] = path = _routable(scope["raw_path"])
        headers, is_asset = Headers(scope=scope), path.startswith("/static/")

        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                caching = (b"cache-control", b"no-cache" if is_asset else b"no-store")
                message["headers"] = [*message["headers"], *_HEADERS, caching]
            await send(message)

        try:
            if not is_asset and path not in _PUBLIC_PATHS:
                scope["state"]["access"] = self._access(headers, scope["method"])
            receive = self._capped(headers, receive)
        except HTTPException as error:
            refusal = error_response(error.status_code, error.detail, error.headers)
            await refusal(scope, receive, send_protected)
        else:
            await self.app(scope, receive, send_protected)

    def _access(self, headers: Headers, method: str) -> Access:
        scheme, _, given = headers.get("authorization", "").partition(" ")
        for access, token in self.tokens.items():
            if scheme.lower() == "bearer" and hmac.compare_digest(given.strip().encode(), token.encode()):
                if access == "read" and method not in ("GET", "HEAD"):
                    raise HTTPException(403, "This token only reads. `netrel token --write` gives the other.")
                return access
        raise HTTPException(
            401,
            "Send a valid token as `Authorization: Bearer TOKEN`. `netrel token` prints one.",
            {"WWW-Authenticate": "Bearer"},
        )

    def _capped(self, headers: Headers, receive: Receive) -> Receive:
        is_upload = headers.get("content-type", "").startswith("multipart/")
        megabytes = self.max_upload_mb if is_upload else _LARGEST_JSON_MB
        received = 0

        def check(size: int) -> None:
            if size > megabytes * 2**20:
                remedy = " Use `netrel import`, or raise NETREL_MAX_UPLOAD_MB." if is_upload else ""
                raise HTTPException(413, f"The request is larger than {megabytes:g} MB.{remedy}")

        async def receive_counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            check(received)
            return message

        check(int(headers.get("content-length", 0)))
        return receive_counted


def _routable(raw_path: bytes) -> str:
    """Decoded but for %2F and %25, so that a slash in a network's name is no separator."""
    parts = (unquote(part) for part in raw_path.decode("latin-1").split("/"))
    return "/".join(part.replace("%", "%25").replace("/", "%2F") for part in parts)
