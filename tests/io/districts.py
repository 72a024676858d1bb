"""Five districts with invented figures, to be saved in one layout or format after another."""

import pandas as pd

CODES = ["2900108", "2900207", "2900306", "2900355", "2900405"]
NAMES = ["Abaíra", "Abaré", "Acajutiba", "Adustina", "Água Fria"]
CASES, POP = [3, 0, 12, 7, 0], [8300, 17100, 14600, 15700, 15900]
ROWS = list(zip(CODES, NAMES, CASES, POP, strict=True))
FRAME = pd.DataFrame(ROWS, columns=["code", "name", "cases", "pop"])
CSV = FRAME.to_csv(index=False).encode()
