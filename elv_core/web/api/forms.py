"""What the API takes and gives. These models both check each request and make the OpenAPI description."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model

from elv_core.intake.car_list.headings import COLUMNS
from elv_core.limits import MAX_CARS_A_DAY, MAX_DOLLARS
from elv_core.model.settings import MOST_SLOWER_PERCENT
from elv_core.office.book.cells import EDITABLE
from elv_core.office.tracking.reports import LONGEST_NOTE, Reason

Status = Literal["planned", "collected", "failed", "cancelled"]
_Text = Annotated[str, Field(max_length=2000)]
_Cell = _Text | bool | int | float | None


class Form(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


def _cells(name: str, purpose: str, columns: tuple[str, ...], **others: Any) -> Any:
    fields: dict[str, Any] = dict.fromkeys(columns, (_Cell, None)) | others
    return create_model(name, __base__=Form, __doc__=purpose, **fields)


NewCar = _cells(
    "NewCar",
    "A row of the list. A car that the book has, by its id, stock number or VIN, needs only what has changed.",
    tuple(COLUMNS),
    id=(_Text | None, None),
    yard=(_Text | None, None),
    assigned_to=(_Cell, Field(None, description="Ignored, so that a car can be posted back as it was given.")),
    revision=(int | None, Field(None, description="Ignored.")),
)
CarChange = _cells(
    "CarChange",
    "The fields to change. Null or an empty text clears one. `date` and `yard` move the car.",
    EDITABLE,
    date=(datetime.date | None, None),
    yard=(_Text | None, None),
    revision=(int | None, Field(None, description="Refuse the change, with 409, unless the car is at this one.")),
)


class NewCars(Form):
    cars: Annotated[list[NewCar], Field(max_length=MAX_CARS_A_DAY)]  # type: ignore[valid-type]


class Event(Form):
    kind: Literal["collected", "failed", "cancelled", "refused"]
    by: _Text | None = Field(None, description="The truck or broker that collected it. By default, the one sent.")
    price: Annotated[float, Field(ge=0, le=MAX_DOLLARS)] | None = Field(None, description="What that broker is owed.")
    time: Annotated[str, Field(pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9]$")] | None = None
    reason: Reason | None = None
    note: Annotated[str, Field(max_length=LONGEST_NOTE)] = ""


class Planning(Form):
    slower: Annotated[float, Field(ge=0, le=MOST_SLOWER_PERCENT)] | None = Field(None, description="In percent.")
    already_left: bool = Field(False, description="Plan today from the morning: the trucks did leave then.")


class Sending(Form):
    version: int | None = Field(None, description="Refuse, with 409, unless this is still the current version.")
    out_of_date: bool = Field(False, description="Send it although its cars, trucks or prices have changed.")
    already_left: bool = Field(False, description="Send it although a trip is past: the trucks did leave on it.")


class CarQuery(BaseModel):
    date: datetime.date | None = None
    status: Status | None = None
    yard: _Text | None = None
    after: _Text | None = Field(None, description="With no date: the `next` of the reply before.")


class DayQuery(BaseModel):
    yard: _Text | None = None


class Car(BaseModel):
    """The columns of `elv history`, as it spells them."""

    model_config = ConfigDict(extra="allow")
    id: str
    revision: int
    date: str
    yard: str
    dealer: str
    status: Status
    assigned_to: str
    collected_by: str
    actual_cost: str


class Cars(BaseModel):
    cars: list[Car]
    warnings: list[str] = []
    next: str | None = None


class Alert(BaseModel):
    kind: str
    truck: str | None
    car: str | None
    text: str


class Day(BaseModel):
    date: str
    yard: str
    version: int | None
    sent_version: int | None
    plan: dict[str, Any] | None = Field(description="As `elv plan --json`. Car n has the nth id of its `car_ids`.")
    links: dict[str, Any] | None
    alerts: list[Alert]


class Fault(BaseModel):
    car: int | None = Field(description="Its place among the cars posted, from 1.")
    field: str | None
    message: str


class Refusal(BaseModel):
    error: str
    faults: list[Fault] = []
