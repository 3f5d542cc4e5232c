"""What a caller may say about how to read the data."""

from collections.abc import Mapping, Sequence

from service.numerics.errors import InputError
from service.numerics.read_only import read_only
from service.numerics.table import Table

_FOR_ANY_FORMAT = ("censored", "date_order", "partial_dates", "units", "text")
_OF_VALUES = ("censored", "date_order", "partial_dates", "decimal", "text")


@read_only()
class ReadOptions:
    sheet: str | int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    missing_text: Sequence[str] | None = None
    labels: bool | None = None
    censored: str | None = None
    date_order: str | None = None
    partial_dates: str | None = None
    units: Mapping[str, str] | None = None
    text: Sequence[str] | None = None

    def for_cells(self) -> "ReadOptions":
        """The options that speak of values, and so hold for a request's other tables too."""
        return _Inherited(**{name: getattr(self, name) for name in _OF_VALUES})

    def allow_only(self, format_name: str, *names: str) -> None:
        """An option that has no effect is an error, lest the caller believe that it had one."""
        for option, value in vars(self).items():
            if value is not None and option not in (*names, *_FOR_ANY_FORMAT):
                message = f"The data are {format_name}, to which `read.{option}` does not apply. Leave it out."
                raise InputError("invalid_request", message, option=f"read.{option}")

    def require_text_columns(self, table: Table) -> None:
        try:
            for name in self.text or ():
                table.require(name)
        except InputError as error:
            raise InputError(error.code, error.message, option="read.text", **error.where) from None


class _Inherited(ReadOptions):
    def allow_only(self, format_name: str, *names: str) -> None:
        """They were stated for the main data, so another table's format need not have a use for them."""

    def require_text_columns(self, table: Table) -> None:
        """Nor need that table have every column."""
