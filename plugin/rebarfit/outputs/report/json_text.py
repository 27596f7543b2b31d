"""The report as the text of report.json."""

import json

from .records import Report


def json_text(report: Report) -> str:
    """One line to a record, which is quick to write and easy to compare."""
    encode = json.JSONEncoder(ensure_ascii=True, allow_nan=False, check_circular=False).encode
    parts = [
        f'"{key}": [\n' + ",\n".join(map(encode, value)) + "\n]"
        if isinstance(value, list) and value
        else f'"{key}": {encode(value)}'
        for key, value in report.items()
    ]
    return "{\n" + ",\n".join(parts) + "\n}\n"
