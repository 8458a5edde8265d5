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
    """The folder of the server's jars, which appears only once it is complete."""
    jars = user_cache_path("netrel") / f"neo4j-{VERSION}"
    if not jars.is_dir():
        import fcntl

        jars.parent.mkdir(parents=True, exist_ok=True)
        # Two stacks may start at once, and two Mavens would trip over each other's downloads.
        with (jars.parent / "fetch.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not jars.is_dir():
                _download(jars, say)
    return jars


def _download(jars: Path, say: Callable[[str], None]) -> None:
    if not (maven := shutil.which("mvn")):
        raise NetrelError(
            "Neo4j is fetched with Maven, which was not found. "
            f"Install it (apt install maven, or brew install maven). {_OWN_SERVER}"
        )
    say(f"Fetching Neo4j {VERSION} with Maven. This happens once, and may take a few minutes.")
    with TemporaryDirectory(dir=jars.parent) as folder:
        shutil.copy(Path(__file__).with_name("pom.xml"), folder)
        goal = ["dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=jars"]
        command = [maven, "--batch-mode", "--quiet", f"-Dneo4j.version={VERSION}", *goal]
        fetched = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if fetched.returncode:
            said = (fetched.stdout + fetched.stderr).strip()[:1500]
            raise NetrelError(f"Maven could not fetch Neo4j. Check its network and proxy settings.\n{said}")
        Path(folder, "jars").rename(jars)


def prepare(
    home: Home, settings: Settings, port: int, password: str, say: Callable[[str], None]
) -> list[str]:
    """Configure the server, and return the command that runs it."""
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
    (folder / "conf" / "neo4j.conf").write_text(
        "".join(f"{key}={text}\n" for key, text in configuration.items())
    )
    launch = [java, "-cp", str(jars / "*"), "-Dfile.encoding=UTF-8"]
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
    ]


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
