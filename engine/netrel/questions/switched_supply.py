"""Supply where there are breakers, switches or ties: what each fault trips, and how supply comes back."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from netrel.arrays import Array, Flags
from netrel.measures import segments
from netrel.measures.study import Findings, Study
from netrel.network import Network
from netrel.network.devices import Devices
from netrel.network.editing import find_link
from netrel.network.naming import pair_name, some_names
from netrel.network.properties import Column
from netrel.options.changes import Changes
from netrel.problem.availability import repair_hours, temporary_faults
from netrel.problem.supply import SwitchedProblem, switching_and_repair
from netrel.questions.question import Question, Stakes
from netrel.questions.supply import SupplyQuestion
from netrel.results.notices import Notice, notice
from netrel.results.what_if import Device, Fault, FaultStage
from netrel.supply.model import SegmentModel
from netrel.supply.regions import Regions
from netrel.supply.restoration import outage_ranges, ties_to_close
from netrel.supply.stages import stages
from netrel.supply.timeline import End, timeline
from netrel.units import HOURS_PER_YEAR
from netrel.wording import counted


@dataclass(frozen=True, eq=False)
class SwitchedSupply(SupplyQuestion):
    problem_type = SwitchedProblem

    problem: SwitchedProblem

    @classmethod
    def of(cls, study: Study) -> SupplyQuestion | None:
        """A network without devices or temporary faults gets the plain question."""
        if (plain := SupplyQuestion.of(study)) is None:
            return None
        temporary, measured = temporary_faults(study.network, study.options)
        if study.devices is None and not temporary.any():
            return replace(plain, assumed=plain.assumed + measured)
        devices = study.devices or Devices.none(study.network.link_count)
        temporary = np.append(temporary, 0 * study.problem.group_down)
        hours, assumed = switching_and_repair(study.network, study.options, study.problem, devices, temporary)
        flags = np.concatenate([devices, study.new_link_devices or Devices.none(1)], axis=1)
        problem = SwitchedProblem(
            **vars(plain.problem), device_flags=flags, fault_hours=hours, temporary=temporary
        )
        return cls(problem, plain.customers, plain.assumed + measured + assumed)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array]) -> Question:
        return super().from_arrays(arrays) if "device_flags" in arrays else SupplyQuestion.from_arrays(arrays)

    @cached_property
    def model(self) -> SegmentModel:
        return SegmentModel(self.problem)

    def details(self, study: Study) -> Findings:
        if study.devices is None:
            return Findings()
        study.runner.report("What each fault does")
        ids, nodes = study.network.link_ids, self.problem.node_count
        segments, zones = self.model.segments, Regions.zones(self.problem)
        closing = {
            segment: [ids[tie] for tie in ties]
            for segment, ties in ties_to_close(self.problem, segments).items()
        }
        trip_order, trip_first, trip_last = outage_ranges(zones, zones.ties_open)
        repair_order, repair_first, repair_last = outage_ranges(segments, segments.ties_closed)
        columns: dict[str, Column] = {
            "tiesToClose": list(map(closing.get, segments.of_part.tolist())),
            "tripFirst": trip_first,
            "tripLast": trip_last,
            "repairFirst": repair_first,
            "repairLast": repair_last,
        }
        return Findings(
            nodes={name: column[:nodes] for name, column in columns.items()}
            | {"tripOrder": trip_order, "repairOrder": repair_order},
            links={name: column[nodes:] for name, column in columns.items()},
            notices=self._fed_by_ties(study.network, (trip_order < 0) & (repair_order >= 0)),
        )

    def _fed_by_ties(self, network: Network, nodes: Flags) -> tuple[Notice, ...]:
        if not (nodes := nodes & (self.customers + self.problem.demand > 0)).any():
            return ()
        words = (
            f"Only a tie feeds {some_names(network, np.flatnonzero(nodes))}, so every fault in the network "
            "counts as an interruption there."
        )
        remedy = "If the tie is closed in normal running, set normallyOpen to false."
        return (notice("fed-by-tie", "decisive", words, remedy),)

    def story(self, study: Study, changes: Changes) -> Findings:
        return Findings({"faults": tuple(self._faults(study, changes))})

    def _faults(self, study: Study, changes: Changes) -> Iterator[Fault]:
        """For each element that the changes put out, as if it alone had failed."""
        network, ends, fitted = study.network, self.problem.link_ends, self.problem.devices
        failed = [("link", find_link(network, key)) for key, up in changes.set_link.items() if up == 0]
        failed += [("node", network.find_node(key)) for key, up in changes.set_node.items() if up == 0]
        if not failed or study.devices is None:
            return
        found = segments.findings(study) | self.details(study)
        nodes = {name: np.asarray(column) for name, column in found.nodes.items() if name != "tiesToClose"}
        ids = np.array(list(map(str, network.node_ids)), dtype=object)

        # A repair whose time is not known comes after all the switching.
        hours = self.problem.fault_hours.copy()
        hours[np.flatnonzero(np.isnan(np.concatenate(repair_hours(network, study.options)))), 1] = np.inf
        timed = replace(self.problem, fault_hours=hours)
        steps = list(stages(timed, Regions.zones(timed), self.model.segments))

        def around(region: str, number: int, kinds: Flags) -> list[End]:
            is_inside = np.asarray(found.links[region]) == number
            is_edge = (nodes[region][ends] == number) != is_inside[:, None]
            return [(link, side) for link, side in np.argwhere(is_edge & kinds & ~fitted.is_open).tolist()]

        def named(some: Iterable[End]) -> tuple[Device, ...]:
            return tuple(Device(link=network.link_ids[end[0]], node=ids[ends[end]]) for end in some)

        def told(element: int, breakers: list[End], is_off: Flags) -> Iterator[FaultStage]:
            left = is_off.copy()
            for event in timeline(timed, steps, element, breakers, is_off):
                left[event.back] = False
                yield FaultStage(
                    hours=event.hours if np.isfinite(event.hours) else None,
                    by=event.by,
                    opened=named(event.opened),
                    ties_closed=tuple(network.link_ids[tie] for tie in event.closed),
                    restored=tuple(ids[event.back]),
                    customers_restored=self.customers[event.back].sum(),
                    customers_still_off=self.customers[left].sum(),
                )

        for kind, at in failed:
            row = {
                name: cells[at] for name, cells in (found.links if kind == "link" else found.nodes).items()
            }
            tripped, waiting = (
                (row[f"{stage}First"] <= (order := nodes[f"{stage}Order"])) & (order <= row[f"{stage}Last"])
                for stage in ("trip", "repair")
            )
            # Only a breaker with supply behind it sees the fault.
            is_live = ((nodes["tripOrder"] >= 0) & ~tripped)[ends].any(axis=1, keepdims=True)
            breakers = around("zone", row["zone"], fitted.breaker & is_live)
            yield Fault.of(
                kind=kind,
                id=network.link_ids[at] if kind == "link" else ids[at],
                segment=row["segment"],
                tripped=named(breakers),
                devices_to_open=named(around("segment", row["segment"], fitted.segment_bounds)),
                ties_to_close=row["tiesToClose"] or (),
                off_until_switching=tuple(ids[tripped & ~waiting]),
                off_until_repair=tuple(ids[waiting]),
                customers_until_switching=self.customers[tripped & ~waiting].sum(),
                customers_until_repair=self.customers[waiting].sum(),
                stages=tuple(told(at + network.node_count * (kind == "link"), breakers, tripped)),
            )

    def cut_stakes(self) -> Stakes:
        graph = self.model.segments.problem
        return Stakes(graph, graph.demand, graph.sources, place=self.model.segments.of_node)

    def loss_beyond_cuts(self) -> float:
        """The share of the demand that waits for switching."""
        return float(self.model.switching.caused.sum() / HOURS_PER_YEAR / (self.problem.demand.sum() or 1))

    def why_link_helps(self, later: Self, network: Network) -> str:
        """A segment's own customers wait for its repair whatever is built, so few single points go away."""
        problem, total = self.problem, self.problem.demand.sum()
        was, now = (one.problem.by_kind(one.cut_off[0])[1][: problem.link_count] for one in (self, later))
        if not len(helped := np.flatnonzero(now < (1 - 1e-9) * was)):
            pair = pair_name(network, later.problem.link_ends[-1], " and ")
            return f"Adds a route between {pair}, for faults that overlap."
        best = helped[np.argmax((problem.link_down * (was - now))[helped])]
        others = f" It helps after faults on {counted(len(helped) - 1, 'other link')} too." * (
            len(helped) > 1
        )
        return (
            f"After a fault on {pair_name(network, problem.link_ends[best])}, {100 * now[best] / total:.3g}% "
            f"of the demand waits for the repair instead of {100 * was[best] / total:.3g}%.{others}"
        )
