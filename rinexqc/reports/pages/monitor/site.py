"""What goes on the pages. `templates/monitor/` lays them out."""

from collections import Counter
from pathlib import Path

from rinexqc.common.wording import duration
from rinexqc.monitoring.model import AlarmKind, Overview, Station
from rinexqc.reports.pages.environment import asset, render
from rinexqc.reports.pages.monitor import calendar, time_series
from rinexqc.reports.pages.monitor.folder import INDEX, SiteFolder, page_of, signature
from rinexqc.reports.pages.station_map import Site, place_deg, station_map

_QUIET = "no-alarm"


def write_pages(overview: Overview, folder: Path) -> None:
    """Write `index.html` and `stations/`, and remove the pages of stations that have gone.

    Raises UsageError, before anything is written, if a file that is not such a page is in the way.
    """
    stations = {page_of(station.code): station for station in overview.stations}
    site = SiteFolder(folder, [*stations, INDEX])
    common = {
        "overview": overview,
        "style": asset("style.css", "monitor/monitor.css"),
        "script": asset("tables.js", "monitor/calendar.js"),
        "calendar": calendar,
        "ruler": calendar.ruler(overview.dates),
        "date_ticks": calendar.date_ticks(overview.dates, most=5),
    }
    for page, station in stations.items():
        context = common | _station_context(station, overview)
        site.write(page, render("monitor/station.html", **context, signature=signature(page)))
    # In this order, no link of the published index ever leads nowhere.
    context = common | _index_context(stations, overview)
    site.write(INDEX, render("monitor/index.html", **context, signature=signature(INDEX)))
    site.remove_stale_pages()


def _state(station: Station) -> str:
    """The kind of its gravest open alarm."""
    kinds = (alarm.kind for alarm in station.standing)
    return str(min(kinds, key=lambda kind: kind.rank, default=_QUIET))


def _index_context(stations: dict[str, Station], overview: Overview) -> dict[str, object]:
    order = [*map(str, AlarmKind), _QUIET]
    rows = [
        (page, station, _state(station), calendar.strip(station))
        for page, station in stations.items()
    ]
    rows.sort(key=lambda row: order.index(row[2]))
    counts = Counter(state for _, _, state, _ in rows)
    sites = [Site(s.code, s.position_m, state, page) for page, s, state, _ in rows if s.position_m]
    changes = [(station, change) for station in overview.stations for change in station.changes]
    return {
        "rows": rows,
        "changes": sorted(changes, key=lambda pair: pair[1].date, reverse=True),
        "page_of": page_of,
        "order": order,
        "states": {state: counts[state] for state in order if counts[state]},
        "quiet": counts[_QUIET],
        "share": calendar.share_present(day for s in overview.stations for day in s.days),
        "last_share": calendar.share_present(d for s in overview.stations for d in s.days[-1:]),
        "map": station_map(sites, _QUIET),
        "choices": {
            "state": [state for state in order if counts[state]],
            "receiver": sorted({s.equipment.receiver or "" for s in overview.stations} - {""}),
        },
    }


def _station_context(station: Station, overview: Overview) -> dict[str, object]:
    return {
        "station": station,
        "state": _state(station),
        "place": _place(station),
        "strip": calendar.strip(station),
        "plots": time_series.plots(station),
        "marks": time_series.marks(station, overview.first, overview.until),
        "duration": duration,
    }


def _place(station: Station) -> str:
    if not (station.position_m and (place := place_deg(station.position_m))):
        return ""
    east, north = place
    return f"{abs(north):.3f}° {'NS'[north < 0]}, {abs(east):.3f}° {'EW'[east < 0]}"
