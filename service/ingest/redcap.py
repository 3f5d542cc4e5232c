"""What REDCap's exports have in common, as CSV, JSON or ODM."""

import re
from collections.abc import Sequence
from functools import partial

from service.numerics.table import Column, Table

EVENT = "redcap_event_name"
_OWN_COLUMNS = {EVENT, "redcap_repeat_instrument", "redcap_repeat_instance", "redcap_data_access_group"}
_EVENT_AND_ARM = re.compile(r"(.*)_arm_([0-9]+)([a-z]?)")


def is_redcap(names: Sequence[str]) -> bool:
    """A project with no events or repeats shows only in its last column, the status of a form."""
    return not _OWN_COLUMNS.isdisjoint(names) or (len(names) > 1 and names[-1].endswith("_complete"))


def with_event_and_arm(table: Table) -> Table:
    """week_4_arm_2 holds both. Apart, they can be the two factors of a model."""

    def part(template: str) -> Column:
        events = table.column(EVENT).as_text()
        parts = Column.of_text(
            [found.expand(template) if (found := _EVENT_AND_ARM.fullmatch(label)) else None for label in events.labels]
        )
        return Column("text", events.by_label(parts.values), parts.labels)

    if EVENT not in table.readers:
        return table
    added = {"redcap_event": partial(part, r"\1\3"), "redcap_arm": partial(part, r"\2")}
    return Table(table.rows, {**table.readers, **{name: added[name] for name in added if name not in table.readers}})
