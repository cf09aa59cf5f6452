"""Write docs/example-front.csv: 600 designs of a made-up beam, unevenly spread along their front.

A beam of height h has a mass proportional to h, and a deflection proportional to 1/h³.
"""

import random
from pathlib import Path

chance = random.Random(1)
heights = [40 + 40 * chance.random() ** 2 for _ in range(600)]
rows = [f"{h:.4f},{0.157 * h:.5f},{1.9e6 / h**3:.5f}\n" for h in heights]
Path(__file__).with_name("example-front.csv").write_text("height,mass,deflection\n" + "".join(rows))
