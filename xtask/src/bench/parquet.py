"""Prints the size of a CSV or JSON lines file as Parquet under zstd, or nothing if it is neither."""

import sys
from pathlib import Path

import pyarrow as pa
from pyarrow import csv, json, parquet


def read(path: Path) -> pa.Table:
    with path.open("rb") as file:
        first_line = file.readline()
    if first_line.startswith(b"{"):
        return json.read_json(path)
    delimiter = max("\t;|,", key=lambda mark: first_line.count(mark.encode()))
    if delimiter.encode() not in first_line:
        raise pa.ArrowInvalid("the first line has no separator")
    # A file that was cut short ends with part of a row.
    skipped: list[int] = []

    def skip(_row: object) -> str:
        skipped.append(1)
        return "skip" if len(skipped) == 1 else "error"

    options = csv.ParseOptions(
        delimiter=delimiter, newlines_in_values=True, invalid_row_handler=skip
    )
    return csv.read_csv(path, parse_options=options)


def main() -> None:
    try:
        table = read(Path(sys.argv[1]))
    except pa.ArrowException:
        return
    output = pa.BufferOutputStream()
    parquet.write_table(table, output, compression="zstd", compression_level=19)
    print(output.tell())


if __name__ == "__main__":
    main()
