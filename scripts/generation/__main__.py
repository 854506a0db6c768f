import sys

from scripts.generation.files import generated_files
from scripts.generation.picture import take_picture
from scripts.generation.pins import add_new_pins
from variates.runtime import work

if sys.argv[1:] == ["picture"]:
    take_picture()
elif sys.argv[1:]:
    sys.exit("Run scripts/generate alone, or scripts/generate picture.")
else:
    with work.locally():
        for path, text in generated_files().items():
            path.write_text(text, encoding="utf-8")
        add_new_pins()
