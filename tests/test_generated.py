from scripts.generation.files import generated_files


def test_no_generated_file_is_stale():
    stale = [path.name for path, text in generated_files().items() if path.read_text("utf-8") != text]
    assert stale == [], "Run scripts/generate."
