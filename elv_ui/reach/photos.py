"""The photos and signatures that phones have sent."""

import streamlit as st

from elv_core.language import _
from elv_core.office import Day
from elv_core.office.photos import Photo
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import office


def show_photos(day: Day, car_id: int) -> None:
    """It takes no room where the car has none."""
    _gallery(office().photos_of(day).get(car_id, []))


def photos_of_the_day(day: Day) -> None:
    """One car's at a time, so that a day opens without reading any."""
    if photos := office().photos_of(day):
        car = st.selectbox(
            _("Photos and signatures"),
            list(photos),
            None,
            lambda car: str(_("{car}: {count}", car=day.book[car].booking.label, count=len(photos[car]))),
            f"photos.{day.key}",
            placeholder=_("Choose a car"),
        )
        _gallery(photos.get(car or 0, []))


def _gallery(photos: list[Photo]) -> None:
    if photos:
        with st.container(horizontal=True):
            for photo in photos:
                with st.container(width=220):
                    if jpeg := photo.jpeg():
                        st.image(jpeg, plain(photo.label), width="stretch", output_format="JPEG")
                    else:
                        st.caption(plain(_("{photo}: its file is missing.", photo=photo.label)))
