"""Seeded series, as the files that users would give."""
import datetime
import random

SEGMENT = 16_384
START = datetime.datetime(2020, 1, 1)


def walk(seed, count, start=START, seconds=(60,), nulls=0.0):
    """Pairs of text. Prices move in cents."""
    pick, cents, time, rows = random.Random(seed), 500_000, start, []
    for _ in range(count):
        cents += pick.randint(-50, 50)
        value = pick.choice("!!!?") if pick.random() < nulls else f"{cents / 100:g}"
        rows.append((time.isoformat(), value))
        time += datetime.timedelta(seconds=pick.choice(seconds))
    return rows


def as_csv(rows):
    return "time,value\n" + "".join(f"{time},{value}\n" for time, value in rows)


def as_xml(rows):
    entries = "".join(f"<time>{time}</time><value>{value}</value>\n" for time, value in rows)
    return f"<timeseries>\n{entries}</timeseries>\n"
