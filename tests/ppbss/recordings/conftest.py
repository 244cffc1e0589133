import pytest


@pytest.fixture(autouse=True)
def _small_pieces_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 4 * 7)
    monkeypatch.setattr("ppbss.recordings.mapping._WINDOW_BYTES", 200)
