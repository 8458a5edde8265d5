"""The former place of `netrel.formats.service_table`."""

from netrel.formats.service_table import expand_services, read_services, with_table_read

__all__ = ["expand_services", "read_services", "with_table_read"]
