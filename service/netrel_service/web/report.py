"""The page for one network, with its data, scripts and styles in one file."""

import base64
import hashlib
import html
import json
import posixpath
import re

from netrel_service.web.assets import STATIC, plotly_script
from netrel_service.web.document import Dashboard

_IMPORT = re.compile(r'\b(from|import) "(\.\.?/[\w./-]+\.js)"')
_ENTRY = "report.js"


def file_stem(name: str) -> str:
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:50] or "network"


def report_html(dashboard: Dashboard) -> str:
    scripts = [
        ("importmap", json.dumps({"imports": _modules(_ENTRY)})),
        ("text/javascript", plotly_script().read_text("utf-8")),
        ("module", f'import "netrel/{_ENTRY}";'),
    ]
    # Only these scripts may run, and nothing may be fetched.
    hashes = " ".join(f"'sha256-{_base64(hashlib.sha256(text.encode()).digest())}'" for _, text in scripts)
    policy = f"default-src 'none'; script-src data: {hashes}; style-src 'unsafe-inline'; img-src data: blob:"
    data = json.dumps(dashboard.to_dict(), separators=(",", ":")).replace("<", "\\u003c")
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{html.escape(dashboard.name)} · netrel</title>",
            f"<style>{(STATIC / 'style.css').read_text('utf-8')}</style></head><body>",
            '<header class="bar"><span class="brand">netrel</span><span>Reliability report</span></header>',
            "<main><noscript>This report draws itself with JavaScript.</noscript></main>",
            f'<script type="application/json" id="dashboard">{data}</script>',
            *(f'<script type="{kind}">{text}</script>' for kind, text in scripts),
            "</body></html>\n",
        ]
    )


def _modules(entry: str) -> dict[str, str]:
    """The module and all that it needs, as data URLs. Those cannot import by a relative path."""
    modules: dict[str, str] = {}
    wanted = [entry]
    while wanted:
        if (key := f"netrel/{(name := wanted.pop())}") not in modules:
            text, imported = _with_bare_imports(name)
            wanted += imported
            modules[key] = f"data:text/javascript;charset=utf-8;base64,{_base64(text.encode())}"
    return modules


def _with_bare_imports(name: str) -> tuple[str, list[str]]:
    """A module's text, with its imports named as in the import map, and the modules that it imports."""
    imported = []

    def bare(found: re.Match[str]) -> str:
        imported.append(posixpath.normpath(posixpath.join(posixpath.dirname(name), found[2])))
        return f'{found[1]} "netrel/{imported[-1]}"'

    return _IMPORT.sub(bare, (STATIC / name).read_text("utf-8")), imported


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
