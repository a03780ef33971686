"""The typed values of workbooks and Parquet files, as the text that a CSV file would hold."""

import datetime

_SECONDS_PER_DAY = 86_400
# Excel shows a time past 24:00 on one of its first days: 1 January 1900, or 2 January 1904 in old Mac workbooks.
_DAY_ZERO = {
    1899: datetime.datetime(1899, 12, 30),
    1900: datetime.datetime(1899, 12, 31),
    1904: datetime.datetime(1904, 1, 1),
}


def as_text(value: object) -> str:
    match value:
        case None:
            return ""
        case float() if value.is_integer():
            return str(int(value))
        case datetime.datetime() if value.year in _DAY_ZERO:
            return as_text(value.replace(tzinfo=None) - _DAY_ZERO[value.year])
        case datetime.datetime():
            return (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
        case datetime.time():
            return _clock(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6)
        case datetime.timedelta():
            return _clock(value.total_seconds())
        case list():
            return " ".join(map(as_text, value))
        case bytes():
            return value.decode()
    return str(value)


def _clock(signed_seconds: float) -> str:
    days, seconds = divmod(round(abs(signed_seconds)), _SECONDS_PER_DAY)
    sign, later = "-" if signed_seconds < 0 else "", f"+{days}" if days else ""
    return f"{sign}{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}{later}"
