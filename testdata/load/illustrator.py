"""Draws LOAD: the sum of the files' sizes worked out, divided by the bandwidth, above the output."""

from drawing import Canvas, run

MOST_ROWS = 8
ROW, WIDTH, EQUALS = 26, 400, 216


def grouped(number: int) -> str:
    return f"{number:,}".replace(",", " ") if number > 9999 else str(number)


def draw(numbers: list[int], output: list[str], _answer: list[str]) -> str:
    bandwidth, files = numbers[0], list(zip(numbers[2::2], numbers[3::2], strict=True))
    total = sum(seconds * speed for seconds, speed in files)
    rows = [(f"{grouped(seconds)} s × {speed} kB/s", seconds * speed) for seconds, speed in files]
    if len(rows) > MOST_ROWS:
        rest = rows[MOST_ROWS - 1 :]
        rows[MOST_ROWS - 1 :] = [(f"{MOST_ROWS} … {len(files)}", sum(size for _, size in rest))]
    canvas, y = Canvas(), 24
    right = EQUALS + 40 + 9 * len(grouped(total))

    def row(label: str, value: str) -> None:
        canvas.text(EQUALS - 12, y, label, anchor="end")
        canvas.text(EQUALS, y, "=", "faint")
        canvas.text(right, y, value, anchor="end")

    for label, size in rows:
        row(label, f"{grouped(size)} kB")
        y += ROW
    canvas.line(f"M14 {y - 8}H{WIDTH - 14}", "faint", 1)
    y += 10
    row("Σ", f"{grouped(total)} kB")
    y += ROW + 14
    canvas.text(WIDTH / 2, y, f"{grouped(total)} kB / {bandwidth} kB/s")
    seconds = f"{total / bandwidth:.7f}".rstrip("0").rstrip(".")
    printed = " ".join(output)
    shown = printed if len(printed) <= 22 else printed[:21] + "…"
    for sign, text, colour in (("=", f"{seconds} s", "good"), ("≠", shown or "?", "bad")):
        y += ROW + 4
        canvas.mark(90, y, colour)
        canvas.text(112, y, f"{sign} {text}", colour, 17, "start")
    return canvas.svg(WIDTH, y + 26)


if __name__ == "__main__":
    run(draw)
