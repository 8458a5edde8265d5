"""The change that takes another back. It leaves later work alone where it can, and names it either way."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

from netrel.errors import InputError
from netrel.options import Options
from netrel_schema.database.connection import Properties, Run
from netrel_schema.undo.change import OPTIONS, WHOLE, Change, Part, Values, differences, is_same, updated
from netrel_schema.undo.describing import (
    OUR_PROPERTIES,
    describe,
    is_own_relationship,
    option_name,
    own_work,
    shown,
    shown_kept,
)
from netrel_schema.undo.image import Image, Relationship, locate
from netrel_schema.undo.pairing import pair_relationships


class Reversal:
    def __init__(self, run: Run, stored: Properties, old: Change, present: Image) -> None:
        """`present` covers what the old change's image does."""
        self._old, self._present = old, present
        image = Image(present.ids, present.has_services, dict(present.nodes), dict(present.relationships))
        records = {name: [stored.get(name), old.former(name)] for name in old.network}
        self.change = Change(image, network=records)
        self.warnings: list[str] = []
        self.contested: set[Part] = set()
        """Where later work was met, by `Change.place`."""
        self._later_values: list[str] = []
        self._now = locate(run, old.image, present, old.removed)
        self._now |= pair_relationships(old, present, self._now)
        for key in chain(old.image.nodes, old.image.relationships):
            if key in old.removed:
                self._bring_back(key)
            elif key in old.added:
                self._take_away(key)
            elif key in old.written:
                self._set_back(key)
        self._take_along()
        self._set_options_back(json.loads(stored.get("options") or "{}"))

    def losses(self) -> Iterator[str]:
        """The planner's own work first."""
        image, going = self._present, {key for key in self.change.removed if self.change.is_made(key)}
        yield from own_work(image, going)
        yield from self._later_values
        for key in chain(image.nodes, image.relationships):
            if key in going and not is_own_relationship(image, key):
                yield describe(image, key)

    def _key(self, key: str, is_as_recorded: bool = False) -> str:
        """The element's key in the new image. One that is not there now is copied from the old image."""
        image, new = self.change.image, self._now.get(key) or f"~{key}"
        if is_as_recorded or not (new in image.nodes or new in image.relationships):
            if one := self._old.image.relationships.get(key):
                image.relationships[new] = one._replace(start=self._key(one.start), end=self._key(one.end))
            else:
                image.nodes[new] = self._old.image.nodes[key]
        return new

    def _is_passed_over(self, key: str, name: str = WHOLE) -> bool:
        if is_passed := (key, name) in self._old.blocked:
            self.change.idle.add((key if key == OPTIONS else self._key(key, name == WHOLE), name))
        return is_passed

    def _block(self, key: str, name: str, warning: str | None) -> None:
        self.change.blocked.add((key if key == OPTIONS else self._key(key, name == WHOLE), name))
        if warning:
            self.warnings.append(warning[0].upper() + warning[1:])
            self.contested.add((self._old.place(key), name if key in self._now or key == OPTIONS else WHOLE))

    def _bring_back(self, key: str) -> None:
        old, what = self._old.image[key], describe(self._old.image, key)
        self.change.added.add(self._key(key))
        if self._is_passed_over(key):
            return
        if key in self._now:
            is_alike = not differences(old.properties, self._present[self._now[key]].properties)
            self._block(key, WHOLE, None if is_alike else f"{what} has been made anew, and stays as it is.")
        elif isinstance(old, Relationship) and (gone := list(filter(self._stays_away, (old.start, old.end)))):
            self.contested.update((self._old.place(end), WHOLE) for end in gone)
            self._block(key, WHOLE, f"Its other end is gone, so {what} stays away.")

    def _stays_away(self, node: str) -> bool:
        is_coming = node in self._old.removed and self.change.is_made(self._key(node))
        return node not in self._now and not is_coming

    def _take_away(self, key: str) -> None:
        self.change.removed.add(self._key(key))
        if self._is_passed_over(key):
            return
        if key not in self._now:
            self._block(key, WHOLE, f"{describe(self._old.image, key)} is gone already.")
            return
        later = differences(self._old.image[key].properties, self._present[self._now[key]].properties)
        for name, (_, value) in later.items():
            if name not in OUR_PROPERTIES and value is not None:
                where = describe(self._present, self._now[key])
                self._later_values.append(f"your {name} {shown_kept(value)} on {where}")
                self.contested.add((self._old.place(key), name))

    def _take_along(self) -> None:
        """A node cannot go without the relationships that it has been given since."""
        change = self.change
        going = {key for key in change.removed if change.is_made(key)}
        for key, one in self._present.relationships.items():
            if key not in going and (ends := going.intersection((one.start, one.end))):
                change.image.relationships[key] = one
                change.removed.add(key)
                change.added.discard(key)
                change.written.pop(key, None)
                for parts in (change.blocked, change.idle):
                    parts.discard((key, WHOLE))
                self.contested.update((change.place(end), WHOLE) for end in ends)

    def _set_back(self, key: str) -> None:
        new, values = self._key(key), self._old.written[key]
        table: dict[str, Any] = self.change.image.nodes
        table = table if new in table else self.change.image.relationships
        what, is_said = describe(self.change.image, new), False
        self.change.written[new] = _swapped(values)
        for name, (before, after) in values.items():
            found = table[new].properties.get(name)
            if self._is_passed_over(key, name):
                continue
            if key in self._now and is_same(found, after):
                table[new] = table[new]._replace(properties=updated(table[new].properties, {name: before}))
            elif name in OUR_PROPERTIES or is_said or (key in self._now and is_same(found, before)):
                self._block(key, name, None)
            elif key in self._now:
                kept = f"{shown_kept(found)}, and does not go back to {shown_kept(before)}"
                self._block(key, name, f"The {name} of {what} has changed since. It stays {kept}.")
            else:
                is_said = True
                self._block(key, name, f"{what} is gone, so its values are not set back.")

    def _set_options_back(self, options: Properties) -> None:
        self.change.options, due = _swapped(self._old.options), {}
        for name, (before, after) in self._old.options.items():
            if self._is_passed_over(OPTIONS, name):
                continue
            if is_same(found := options.get(name), after):
                due[name] = before
            else:
                said = f"The setting {option_name(name)} has changed since. It stays {_setting(found)}."
                self._block(OPTIONS, name, None if is_same(found, before) else said)
        try:
            Options.of(**updated(options, due))
        except InputError as error:
            self.contested.add((OPTIONS, WHOLE))
            for name in due:
                said = (
                    f"The setting {option_name(name)} stays {_setting(options.get(name))}, as others need it."
                )
                self._block(OPTIONS, name, f"{said} {error}")


def _swapped(values: Values) -> Values:
    return {name: pair[::-1] for name, pair in values.items()}


def _setting(value: Any) -> str:
    return "cleared" if value is None else shown(value)
