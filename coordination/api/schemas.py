"""What the API takes and gives. A later release may add fields, and renames none."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictFloat, StrictInt

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.formats.cell_table.cells import COLUMNS
from coordination.register.models import Standing
from coordination.requests.models import Status

MAX_CELLS = 2000
Moment = Annotated[str, Field(json_schema_extra={"format": "date-time"})]
ConditionsMet = Annotated[bool | None, Field(description="Null where there is no limit to check.")]
Row = Annotated[
    dict[str, bool | int | float | str | list[int] | None],
    Field(description=f"A row of the cell table, by column: {', '.join(column.name for column in COLUMNS)}."),
]


class Cells(BaseModel):
    cells: list[Row] = Field(min_length=1, max_length=MAX_CELLS)


class Submit(Cells):
    reason: str = Field(
        "", max_length=4000, description="Why cells with a PCI violation are sent regardless."
    )
    parts: bool = Field(False, description="Sends a list too large for one message as several requests.")


class Reply(BaseModel):
    model_config = ConfigDict(extra="forbid")  # a misspelt limit must not be dropped

    outcome: Literal["agreed", "agreed_with_conditions", "refused", "question"]
    cells: list[str] | None = Field(None, min_length=1, description="Refs. By default every waiting cell.")
    text: str = ""
    received_on: date | None = Field(None, description="By default today.")
    max_eirp_dbw: StrictFloat | None = None
    min_downtilt_deg: StrictFloat | None = None
    azimuth_range_deg: tuple[StrictFloat, StrictFloat] | None = Field(
        None, description="Clockwise from the first to the second."
    )
    max_height_m: StrictFloat | None = None
    allowed_pcis: list[StrictInt] | None = Field(None, min_length=1)
    max_border_dbuv_m: StrictFloat | None = None
    max_inner_dbuv_m: StrictFloat | None = None
    last_date: date | None = None


class Open(BaseModel):
    model_config = ConfigDict(extra="allow")


class Line(Open):
    field_dbuv_m: float
    limit_dbuv_m: float | None
    latitude: float
    longitude: float


class Lines(BaseModel):
    border: Line
    inner: Line


class Result(Open):
    ref: str
    coordination: Coordination
    pci: PciUse
    warnings: list[str]
    lines: Lines


class Results(BaseModel):
    cells: list[Result]


class Dates(Open):
    received_on: date | None
    reminder_on: date | None
    last_day: date | None


class RequestedCell(Dates):
    ref: str
    status: Status
    round: int
    decided_at: Moment | None
    text: str
    limits: dict[str, Any]
    conditions_met: ConditionsMet
    not_checked: str | None = Field(description="Why a cell of a request to us could not be checked.")


class Request(Dates):
    reference: str
    their_reference: str | None
    sender: str = Field(alias="from")
    to: str
    held: bool
    cells: list[RequestedCell]


class Submitted(BaseModel):
    request: Request | None = Field(description="Null if no cell needs a new request.")
    requests: list[Request] = Field(description="That request, and with `parts` those that follow it.")
    warnings: list[str] = Field(
        description="Clashes of refs, colliding PCIs, blocks with no right of use, uncleared cells, "
        "and a message that is too large."
    )


class Requests(BaseModel):
    count: int
    requests: list[Request]


class AffectedCell(Open):
    ref: str
    operator: str
    distance_km: float
    share: float = Field(
        description="Of its service area, from 0 to 1, in which the requested cell is stronger."
    )
    pci_collision: bool
    field_at_antenna_dbuv_m: float | None = Field(description="Null where both cells are synchronised.")


class Suggestion(Open):
    """It also has each limit that it sets, under the name that a reply gives it."""

    outcome: Literal["agreed", "agreed_with_conditions", "question"]
    text: str = Field(description="The reason. It is for our own staff.")
    reply_text: str = Field(description="The text for the reply.")
    alternatives: list[dict[str, Any]] = Field(description="Other sets of limits, each enough by itself.")


class ReviewedCell(Open):
    ref: str
    status: Status
    reach_km2: float | None = Field(description="Null for a cell that is not checked.")
    towns: list[str]
    affected: list[AffectedCell]
    exposed: list[AffectedCell] = Field(description="The nearest others with only a field at their antenna.")
    suggestion: Suggestion


class Review(BaseModel):
    cells: list[ReviewedCell]


class Progress(BaseModel):
    done: int
    total: int
    failed: bool


class RegisteredCell(Open):
    country: str
    ref: str
    given_ref: str
    standing: Standing
    limits: dict[str, Any]
    conditions_met: ConditionsMet
    parameters: dict[str, Any]
    assessment: Result
    agreed: dict[str, Any] | None


class Register(BaseModel):
    count: int
    cells: list[RegisteredCell]


class Paging(BaseModel):
    offset: int = Field(0, ge=0, le=10**9)
    limit: int = Field(100, ge=1, le=500)


class RequestQuery(Paging):
    q: str = ""
    direction: str = Field("", description="in or out")
    stage: str = Field("", description="open, unsent, held, waiting, question or closed")
    status: str = Field("", description="A status that one of its cells has.")


class RegisterQuery(Paging):
    q: str = ""
    country: str = ""
    standing: str = ""


class Fault(BaseModel):
    message: str
    place: str = ""
    column: str = ""
    value: str = ""


class Faults(BaseModel):
    errors: list[Fault]
