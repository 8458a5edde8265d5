"""The Celery application. A spawned worker process builds it again from its class and its configuration."""

from typing import Any

from celery import Celery


class App(Celery):  # type: ignore[misc]
    """Uses `netrel_broker` alone. Celery would prefer a CELERY_BROKER_URL meant for another program."""

    def connection_for_read(self, url: str | None = None, **options: Any) -> Any:
        return super().connection_for_read(self.conf.netrel_broker, **options)

    def connection_for_write(self, url: str | None = None, **options: Any) -> Any:
        return super().connection_for_write(self.conf.netrel_broker, **options)
