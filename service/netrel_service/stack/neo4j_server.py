"""Neo4j Community on this machine's Java, fetched once with Maven."""

import os
import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from platformdirs import user_cache_path

from netrel.errors import NetrelError
from netrel_service.stack.home import LOOPBACK, Home, write_private
from netrel_workers.settings import Settings

VERSION = "5.26.30"
BROWSER_VERSION = "5.24.0"
_BROWSER_SECONDS = 120
_OWN_SERVER = "Or use a Neo4j of your own: set NETREL_NEO4J_URI and NETREL_NEO4J_PASSWORD."
_OPENED_PACKAGES = ("java.nio", "java.io", "sun.nio.ch")


def find_java() -> str:
    home = os.environ.get("JAVA_HOME")
    java = (home and shutil.which("java", path=Path(home, "bin"))) or shutil.which("java")
    remedy = (
        f"Install Java 17 or 21 (apt install default-jre-headless, or brew install openjdk@21). {_OWN_SERVER}"
    )
    banner = subprocess.run([java, "-version"], capture_output=True, text=True).stderr if java else ""
    if not java or not (version := re.search(r'version "(?:1\.)?(\d+)', banner)):
        raise NetrelError(f"Neo4j needs Java, which was not found. {remedy}")
    if int(version[1]) < 17:
        raise NetrelError(f"Neo4j cannot run on Java {version[1]}. {remedy}")
    return java


def fetch(say: Callable[[str], None]) -> Path:
    """The folder of the server's jars."""
    goal = ["dependency:copy-dependencies", "-DincludeScope=runtime"]
    return _fetched("Neo4j", VERSION, goal, say)


def fetch_browser(say: Callable[[str], None]) -> Path | None:
    """The folder of its jar, unless that cannot be had: everything else works without it."""
    goal = ["dependency:copy", f"-Dartifact=org.neo4j.client:neo4j-browser:{BROWSER_VERSION}"]
    try:
        return _fetched("Neo4j Browser", BROWSER_VERSION, goal, say, _BROWSER_SECONDS)
    except (NetrelError, subprocess.TimeoutExpired):
        say("Neo4j Browser could not be fetched, so it is left out. The next `netrel up` tries again.")
        return None


def _fetched(
    title: str, version: str, goal: list[str], say: Callable[[str], None], seconds: float | None = None
) -> Path:
    """The folder appears only once it is complete."""
    jars = user_cache_path("netrel") / f"{title.lower().replace(' ', '-')}-{version}"
    if not jars.is_dir():
        import fcntl

        jars.parent.mkdir(parents=True, exist_ok=True)
        # Two stacks may start at once, and two Mavens would trip over each other's downloads.
        with (jars.parent / "fetch.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not jars.is_dir():
                _download(f"{title} {version}", jars, goal, say, seconds)
    return jars


def _download(
    title: str, jars: Path, goal: list[str], say: Callable[[str], None], seconds: float | None
) -> None:
    if not (maven := shutil.which("mvn")):
        raise NetrelError(
            "Neo4j is fetched with Maven, which was not found. "
            f"Install it (apt install maven, or brew install maven). {_OWN_SERVER}"
        )
    say(f"Fetching {title} with Maven. This happens once, and may take a few minutes.")
    with TemporaryDirectory(dir=jars.parent) as folder:
        shutil.copy(Path(__file__).with_name("pom.xml"), folder)
        command = [
            maven,
            "--batch-mode",
            "--quiet",
            f"-Dneo4j.version={VERSION}",
            "-DoutputDirectory=jars",
            *goal,
        ]
        fetched = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=seconds)
        if fetched.returncode:
            said = (fetched.stdout + fetched.stderr).strip()[:1500]
            raise NetrelError(f"Maven could not fetch Neo4j. Check its network and proxy settings.\n{said}")
        Path(folder, "jars").rename(jars)


def prepare(
    home: Home, settings: Settings, port: int, password: str, say: Callable[[str], None]
) -> tuple[list[str], str | None]:
    """Configure the server. Returns the command that runs it, and the address of Neo4j Browser."""
    java, jars, folder = find_java(), fetch(say), home.folder("neo4j")
    (folder / "conf").mkdir(exist_ok=True)
    configuration = {
        "server.default_listen_address": LOOPBACK,
        "server.bolt.listen_address": f"{LOOPBACK}:{port}",
        "server.bolt.advertised_address": f"{LOOPBACK}:{port}",
        "server.http.enabled": "false",
        "server.https.enabled": "false",
        "server.memory.pagecache.size": settings.neo4j_page_cache,
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.retention_policy": "2 files",
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
        "dbms.security.allow_csv_import_from_file_urls": "false",
    }
    class_path, browser_url = [jars], None
    if browser := fetch_browser(say):
        class_path.append(browser)
        address = f"{LOOPBACK}:{home.port('browser')}"
        configuration |= _serving_browser(address, port)
        browser_url = f"http://{address}/browser/"
    (folder / "conf" / "neo4j.conf").write_text(
        "".join(f"{key}={text}\n" for key, text in configuration.items())
    )
    launch = [java, "-cp", os.pathsep.join(str(path / "*") for path in class_path), "-Dfile.encoding=UTF-8"]
    if not (folder / "data" / "dbms" / "auth.ini").exists():
        _set_password(launch, folder, password)
    return [
        *launch,
        f"-Xmx{settings.neo4j_heap}",
        "-XX:+ExitOnOutOfMemoryError",
        *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in _OPENED_PACKAGES),
        "org.neo4j.server.CommunityEntryPoint",
        f"--home-dir={folder}",
        f"--config-dir={folder / 'conf'}",
        "--console-mode",
    ], browser_url


def _serving_browser(address: str, bolt_port: int) -> dict[str, str]:
    """HTTP serves its files and takes no queries. The policy keeps it from calling any other host."""
    policy = (
        "default-src 'self'; script-src 'self' 'unsafe-eval' blob:; style-src 'self' 'unsafe-inline'; "
        f"img-src 'self' data:; font-src 'self' data:; connect-src 'self' ws://{LOOPBACK}:{bolt_port}; "
        "frame-ancestors 'none'"
    )
    return {
        "server.http.enabled": "true",
        "server.http.listen_address": address,
        "server.http.advertised_address": address,
        "server.http_enabled_modules": "BROWSER",
        "dbms.security.http_static_content_security_policy_header": policy,
    }


def _set_password(launch: list[str], folder: Path, password: str) -> None:
    # Java reads its arguments from this file, which keeps the password out of the process list.
    arguments = folder / "first-password"
    write_private(arguments, f"org.neo4j.cli.AdminTool dbms set-initial-password {password}")
    environment = os.environ | {"NEO4J_HOME": str(folder), "NEO4J_CONF": str(folder / "conf")}
    done = subprocess.run(
        [*launch, "-XX:TieredStopAtLevel=1", f"@{arguments}"], env=environment, capture_output=True, text=True
    )
    arguments.unlink()
    if done.returncode:
        raise NetrelError(f"Neo4j's password could not be set.\n{(done.stdout + done.stderr).strip()[:1500]}")
