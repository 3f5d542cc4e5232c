"""Factors nested in others, such as subjects in sequences, whose levels are averaged only where they occur."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import Floats, Ints, as_floats
from service.numerics.errors import InputError, listed
from service.numerics.inference.means.axes import Axis, Sources
from service.numerics.limits import check_size, check_time
from service.numerics.notices import warn

GRID_REMEDY = "Ask for fewer factors or values, or fix some levels with `at`."


@dataclass(frozen=True, eq=False)
class Block:
    """The points of one axis, or the combinations that exist of axes that nesting ties together."""

    names: tuple[str, ...]
    points: Ints  # a row for each combination, and a column for each axis
    divisors: Floats  # with equal weighting, a point's weight is in proportion to one over this
    parents: Mapping[str, list[str]]  # what each is nested in; a name comes after its parents

    def tied_to(self, kept: Sequence[str]) -> list[str]:
        """Those kept, those that they are nested in, and all that is nested in any of these."""
        tied = set(kept) & set(self.names)
        for name in reversed(self.names):
            tied.update(self.parents[name] if name in tied else ())
        for name in self.names:
            tied.update([name] if tied & set(self.parents[name]) else ())
        return [name for name in self.names if name in tied]

    def crossed_with(self, kept: Sequence[str]) -> list[str]:
        """The others in which those are nested too, as sex is when cages lie within arm and sex."""
        tied = self.tied_to(kept)
        return list(dict.fromkeys(outer for name in tied for outer in self.parents[name] if outer not in tied))

    def layers(self, kept: Sequence[str]) -> list[tuple[list[str], list[str]]]:
        """The tied factors that are averaged over, by the kept ones that they lie in; each with all that it lies in."""
        above: dict[str, set[str]] = {}
        for name in self.names:
            above[name] = set(self.parents[name]).union(*(above[outer] for outer in self.parents[name]))
        layers = defaultdict(list)
        for name in self.tied_to(kept):
            if name not in kept:
                layers[frozenset(above[name] & set(kept))].append(name)
        return [(names, sorted(set.union(*map(above.__getitem__, names)) - set(names))) for names in layers.values()]


def build_blocks(sources: Sources, axes: Mapping[str, Axis], kept: Sequence[str]) -> list[Block]:
    parents = _parents(sources, axes, kept)
    families = {name: {name} for name in axes}
    for child, above in parents.items():
        if above:
            warn("nested_factor", f"{child} is nested in {listed(above)}, so its levels count only where they occur.")
        joined = families[child].union(*(families[parent] for parent in above))
        families.update(dict.fromkeys(joined, joined))
    outermost_first = list(dict.fromkeys([*(name for name in axes if name not in parents), *parents]))
    members = dict.fromkeys(tuple(name for name in outermost_first if name in families[own]) for own in axes)
    return [_block(names, axes, parents) for names in members]


def _parents(sources: Sources, axes: Mapping[str, Axis], kept: Sequence[str]) -> dict[str, list[str]]:
    """What each factor is nested in, by the formula (a/b) or by the data. A factor comes after its parents."""
    terms = sources.axes_by_term()
    codes = {name: axis.observed for name, axis in axes.items() if axis.observed is not None}
    found_in = {name: {index for index, term in enumerate(terms) if name in term} for name in codes}
    inside: dict[str, list[str]] = {name: [] for name in codes}
    for outer, inner in itertools.permutations(codes, 2):
        check_time()
        # To ask for the means of arm over the visits, in visit + visit:arm, is to say that the two are crossed.
        asked_across = inner in kept and outer not in kept
        by_formula = bool(found_in[inner]) and found_in[inner] < found_in[outer] and not asked_across
        if inner not in inside[outer] and (by_formula or _determines(codes[inner], codes[outer])):
            inside[inner].append(outer)
    parents: dict[str, list[str]] = {}
    while inside:
        name = min(inside, key=lambda name: sum(outer in inside for outer in inside[name]))
        parents[name] = [outer for outer in inside.pop(name) if outer in parents]
    return parents


def _determines(inner: Ints, outer: Ints) -> bool:
    if not 0 < outer.max() <= inner.max():
        return False
    outer_of = np.zeros(inner.max() + 1, dtype=np.intp)
    outer_of[inner] = outer
    return bool(np.array_equal(outer_of[inner], outer))


def _block(names: Sequence[str], axes: Mapping[str, Axis], parents: Mapping[str, list[str]]) -> Block:
    points: list[tuple[tuple[int, ...], float]] = [((), 1.0)]
    for name in names:
        above = parents.get(name, [])
        occurring: dict[tuple[int, ...], list[int]] = defaultdict(list)
        if above:
            for *outer, level in np.unique(np.array([axes[n].codes for n in (*above, name)]).T, axis=0).tolist():
                occurring[tuple(outer)] += [level] * (level >= 0)
        else:
            occurring[()] = list(range(len(axes[name].labels)))
        levels = [occurring[tuple(point[names.index(outer)] for outer in above)] for point, _ in points]
        check_size("grid_size", sum(map(len, levels)), "points in the reference grid", GRID_REMEDY)
        pairs = zip(points, levels, strict=True)
        points = [((*point, level), divisor * len(own)) for (point, divisor), own in pairs for level in own]
    if not points:
        message = f"The levels of {listed(names)} that `at` chooses never occur together. Choose others."
        raise InputError("invalid_request", message, option="at")
    places, divisors = zip(*points, strict=True)
    return Block(tuple(names), np.array(places), as_floats(divisors), {name: parents.get(name, []) for name in names})
