"""Times `kuicheck check` from file to file on 1 and 10 million pile heads, and measures its peak memory.

Every verdict in the results is compared with hand-written NumPy. Exits with 1 if one differs, if memory
reaches 1 GB, or if a row of the long table takes over 1.25 times a row of the short one.
Needs Linux or macOS and 7 GB of temporary disk. An argument sets the number of rows in the long table.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute
import pyarrow.csv
import pyarrow.parquet
from pile_heads import CHECKLIST, CHECKS, WORDS, by_hand, pile_heads

PIECE = 100_000
MEMORY_MB = 1000
LINEAR = 1.25


def generate(path: Path, rows: int) -> np.ndarray:
    """Writes the table, and gives the verdicts that it should get."""
    schema, expected = pa.Table.from_pandas(pile_heads(PIECE)).schema, []
    writer = pyarrow.csv.CSVWriter if path.suffix == ".csv" else pyarrow.parquet.ParquetWriter
    with writer(path, schema) as file:
        for start in range(0, rows, PIECE):
            frame = pile_heads(min(PIECE, rows - start), start)
            file.write_table(pa.Table.from_pandas(frame, schema))
            results = by_hand(frame)
            expected.append([results[name] for name in CHECKS])
    return np.concatenate(expected, axis=1)


def differences(path: Path, expected: np.ndarray) -> int:
    if path.suffix == ".csv":
        batches = pyarrow.csv.open_csv(
            path, convert_options=pyarrow.csv.ConvertOptions(include_columns=CHECKS)
        )
    else:
        batches = pyarrow.parquet.ParquetFile(path).iter_batches(columns=list(CHECKS))
    start = wrong = 0
    for batch in batches:
        for name, codes in zip(CHECKS, expected, strict=True):
            words = pa.array(WORDS).take(codes[start : start + len(batch)])
            wrong += pa.compute.not_equal(batch[name].cast(pa.string()), words).fill_null(True).true_count
        start += len(batch)
    return wrong + abs(expected.shape[1] - start)


def audit(source: Path, output: Path) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of the command."""
    command = [sys.executable, "-m", "kuicheck", "check", source, "--checklist", CHECKLIST, "-o", output]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, _, usage = os.wait4(process.pid, 0)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main(longest: int) -> int:
    held = True
    print(f"{'':9}{'rows':>12}{'CPU time':>11}{'per row':>11}{'peak memory':>13}  verdicts that differ")
    # A child's peak memory starts from its parent's, so the command is started by a process that holds no table.
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as starter,
    ):
        starter.submit(int).result()
        for suffix in (".csv", ".parquet"):
            source, output, per_row = Path(folder, "in" + suffix), Path(folder, "out" + suffix), []
            generate(source, 10)
            audit(source, output)  # Compiles the pack.
            for rows in (longest // 10, longest):
                expected = generate(source, rows)
                seconds, megabytes = starter.submit(audit, source, output).result()
                wrong = differences(output, expected)
                output.unlink()
                per_row.append(seconds / rows)
                held &= not wrong and megabytes < MEMORY_MB
                print(
                    f"{suffix:9}{rows:12,}{seconds:9.1f} s{per_row[-1] * 1e6:8.2f} µs{megabytes:10.0f} MB  {wrong}"
                )
            held &= per_row[1] <= LINEAR * per_row[0]
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000_000))
