from scripts.generate import generated_files


def test_generated_files_are_current():
    stale = [
        path.name for path, text in generated_files().items() if path.read_bytes() != text.encode()
    ]
    assert stale == [], "run `make generated`"
