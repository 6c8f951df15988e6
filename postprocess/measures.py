"""The numbers reported for a converged state: J and its parts, K, displacements, eta factors, flags."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.postprocess.domain_integral import DomainIntegral
from crackfront.postprocess.results import LARGE_OPENING, MOST_SLIDING, SPREAD_LIMITS, TRIAXIALITY_DISTANCE
from crackfront.solvers.loading import Loading
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, effective_modulus

Row = dict[str, Any]


class Measures:
    """Call `follow` after every step, and `row` where a result is wanted.

    The elastic parts are those of the same model, elastic, at the same load; the plastic parts are the rest.
    """

    def __init__(self, loading: Loading) -> None:
        self._loading = loading
        model, elastic = loading.model, loading.elastic_points
        self.integral = DomainIntegral(model)
        self.gauges = {name: model.measure(name) for name in ("opening", "load_point", "mouth_opening")}
        self._compliance = self.displacements(loading.elastic_displacement)
        self.elastic_j = self.integral.evaluate(
            loading.elastic_displacement, elastic.update.stress, elastic.elastic_energy()
        ).mean
        """Under 1 N."""
        self.history = {"opening": 0.0, "load_point": 0.0, "opening_area": 0.0, "load_point_area": 0.0}
        self.history |= {"load": 0.0, "longest_step": 0.0}
        """The plastic displacements so far, the areas under the load against each, and the steps of load."""

    def displacements(self, vector: Floats) -> dict[str, float]:
        return {name: self._loading.model.dot(gauge, vector) for name, gauge in self.gauges.items()}

    def sliding(self) -> dict[str, float]:
        """Of the upper crack face over the lower one, towards the tip."""
        return {f"{place}_sliding_mm": slid for place, slid, _ in self._faces() if place == "mouth"}

    def _faces(self) -> Iterator[tuple[str, float, float]]:
        """Each place, its sliding and its opening. The centre of a CCT never slides, however much its tips do."""
        model, displacement = self._loading.model, self._loading.displacement
        for place, (along, across) in model.sliding_gauges.items():
            yield place, model.dot(along, displacement), model.dot(across, displacement)

    def follow(self) -> None:
        """The load's work is the energy in the specimen, so the load-point area is exact at any step size.
        The opening's area takes each step's mean load from it."""
        loading, before = self._loading, self.history
        now = self._plastic_displacements()
        area = (
            loading.model.integrate(loading.points.stress_work())
            - loading.load**2 * self._compliance["load_point"] / 2
        )
        stretch = now["load_point"] - before["load_point"]
        mean_load = (area - before["load_point_area"]) / stretch if stretch > 0 else loading.load
        gained = min(max(mean_load, 0.0), loading.load) * (now["opening"] - before["opening"])
        self.history = now | {"load_point_area": area, "opening_area": before["opening_area"] + gained}
        self.history |= {
            "load": loading.load,
            "longest_step": max(before["longest_step"], loading.load - before["load"]),
        }

    def row(self) -> Row:
        """One row of results.csv, with the values along the front under "front"."""
        loading, material = self._loading, self._loading.material
        specimen, state, load = loading.model.mesh.specimen, loading.settings.state, loading.load
        j = self.integral.evaluate(
            loading.displacement, loading.points.update.stress, loading.points.stress_work()
        )
        elastic_j = self.elastic_j * load**2
        plastic_j = j.mean - elastic_j if loading.points.yields else 0.0
        total, plastic = self.displacements(loading.displacement), self._plastic_displacements()
        stress, triaxiality = material.reference_stress, self._triaxiality()
        # A crack between two metals takes the mean of their compliances.
        compliances = [1 / effective_modulus(each.modulus, each.poisson, state) for each in material.at_crack]
        k = math.sqrt(elastic_j / np.mean(compliances))
        # With next to no plasticity, eta is a ratio of two rounding errors.
        work = plastic_j * specimen.tips * specimen.net_thickness * specimen.ligament
        has_eta = plastic_j > 0.01 * j.mean
        row: Row = {
            "load_N": load,
            "J_N_per_mm": j.mean,
            "opening_mm": total["opening"],
            "load_point_mm": total["load_point"],
            "load_ratio": math.nan if stress is None else load / specimen.reference_load(stress, state),
            "K_MPa_sqrt_m": k / SQRT_MM_PER_SQRT_M,
            "J_elastic_N_per_mm": elastic_j,
            "J_plastic_N_per_mm": plastic_j,
            "opening_plastic_mm": plastic["opening"],
            "load_point_plastic_mm": plastic["load_point"],
            "mouth_opening_mm": total["mouth_opening"],
            **self.sliding(),
            "eta_opening": work / self.history["opening_area"] if has_eta else math.nan,
            "eta_load_point": work / self.history["load_point_area"] if has_eta else math.nan,
            "J_mid_N_per_mm": j.along_front[0],
            "triaxiality": triaxiality[0],
            **{f"J_domain_{number}_N_per_mm": value for number, value in enumerate(j.domains, start=1)},
            "J_spread_pct": 100 * j.spread,
            "flags": " ".join(self._flags(j.spread, total["opening"])),
        }
        return row | {"front": {"J_N_per_mm": j.along_front.tolist(), "triaxiality": triaxiality.tolist()}}

    def _plastic_displacements(self) -> dict[str, float]:
        loading = self._loading
        total = self.displacements(loading.displacement)
        return {
            name: total[name] - loading.load * self._compliance[name] if loading.points.yields else 0.0
            for name in ("opening", "load_point")
        }

    def _triaxiality(self) -> Floats:
        """Mean over von Mises stress on the ligament, at each layer boundary. Cell means are used, since
        the mean stress swings between the Gauss points of a nearly incompressible cell."""
        model, points = self._loading.model, self._loading.points
        mesh = model.mesh
        per_cell = np.column_stack([points.mean_stress, points.mises]).reshape(-1, model.points_per_cell, 2)
        mean_stress, mises = model.gather(per_cell.mean(axis=1), model.cells).T
        ratio = np.divide(mean_stress, mises, out=np.full(len(mises), np.nan), where=mises > 0)
        touching = np.isin(mesh.cells, mesh.facet_nodes("ligament")).sum(axis=1)
        cells = np.flatnonzero(touching >= mesh.facet_groups["ligament"].shape[1])
        distance = mesh.from_front(mesh.points)[mesh.cells[cells], 0].mean(axis=1)
        layer, front = mesh.layer[mesh.cells[cells]].min(axis=1), mesh.front_positions
        wanted = math.log(TRIAXIALITY_DISTANCE * mesh.specimen.ligament)
        by_layer = []
        for number in range(len(front) - 1):
            order = np.flatnonzero(layer == number)[np.argsort(distance[layer == number])]
            sides = order.reshape(-1, mesh.halves)
            by_layer.append(
                np.interp(wanted, np.log(distance[sides[:, 0]]), ratio[cells[sides]].mean(axis=1))
            )
        return np.interp(front, (front[1:] + front[:-1]) / 2, by_layer)

    def _flags(self, spread: float, opening: float) -> list[str]:
        is_spread = bool(spread > SPREAD_LIMITS[self._loading.settings.plasticity])
        return ["domain_spread"] * is_spread + self.state_flags(opening)

    def state_flags(self, opening: float) -> list[str]:
        """Those that a hold shares with the loading."""
        model, points = self._loading.model, self._loading.points
        specimen, work = model.mesh.specimen, points.plastic_work()
        plastic_work = model.integrate(work)
        raised = {
            "large_displacement": opening > LARGE_OPENING * specimen.span,
            "pin_yields": plastic_work > 0.05 * model.integrate(points.stress_work())
            and model.integrate(work * model.points_in("collar")) > 0.1 * plastic_work,
            "crack_slides": any(abs(slid) > MOST_SLIDING * opened for _, slid, opened in self._faces()),
        }
        if points.has_table:
            # The strain at the tip passes the end of any table, and J does not feel it.
            offset = model.mesh.from_front(model.point_positions)
            away = np.linalg.norm(offset, axis=1) > 0.05 * specimen.ligament
            raised["beyond_table"] = model.integrate(1.0 * away * points.is_beyond_table()) > 0
        return [flag for flag, is_raised in raised.items() if is_raised]
