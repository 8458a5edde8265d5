"""Prints the seconds of the faster of two reads of a stored network, and its fingerprint.

It is run as a script, by today's Python and by the first release's.
"""

import gc
import sys
import time

from netrel_workers.servers import Servers

try:
    from netrel_schema.networks.scope import Scope
    from netrel_schema.networks.snapshot import read_snapshot
except ImportError:
    from netrel_schema.scope import Scope
    from netrel_schema.snapshot import read_snapshot

if __name__ == "__main__":
    gc.set_threshold(100_000)  # As the command line and its workers do.
    servers, times = Servers(), []
    for _ in range(2):
        start = time.perf_counter()
        fingerprint = read_snapshot(servers.database.read, Scope(within=sys.argv[1])).fingerprint
        times.append(time.perf_counter() - start)
    servers.close()
    print(min(times), fingerprint)
