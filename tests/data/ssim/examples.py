"""Synthetic SSIM records. 6 January 2025 is a Monday."""


def placed(text, **columns):
    """`c37="AAA"` puts AAA at column 37."""
    text = text.ljust(194)
    for column, value in columns.items():
        start = int(column[1:]) - 1
        text = text[:start] + value + text[start + len(value) :]
    return text


def leg(number=1, period="06JAN2502FEB25", days="1234567", leaves="AAA0800+0000", lands="BBB0900+0000", **columns):
    ends = "".join(end[:7] + end[3:] + "  " for end in (leaves, lands))
    return placed(f"3 XX {number:4d}0101J{period}{days} {ends}320Y", **{"c173": "Y150"} | columns)


def ssim(*groups, ending="\n"):
    """A whole file; each group is a time mode followed by its records."""
    lines, serial = [placed("1AIRLINE STANDARD SCHEDULE DATA SET") + "000001", *["0" * 200] * 4], 1
    for mode, *records in groups:
        for record in [placed(f"2{mode}XX"), *records]:
            serial += 1
            lines.append(f"{record}{serial:06d}")
        lines.append(placed("5 XX", c188=f"{serial:06d}E") + f"{serial + 1:06d}")
        serial += 1
    return ending.join(lines) + ending
