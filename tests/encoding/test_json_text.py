import os
import subprocess
import sys

LONGEST_NUMBERS = """
import numpy as np
from variates.encoding.json_text import dumps

for n in range(1, 6000, 7):
    assert len(dumps(np.full(n, -1.2345678901234567e-100))) == 25 * n + 1
"""


def test_the_longest_numbers_do_not_overrun_the_encoders_buffer():
    subprocess.run(
        [sys.executable, "-c", LONGEST_NUMBERS], env=os.environ | {"PYTHONMALLOC": "debug"}, check=True
    )
