import pytest

CELLS = [
    """
import longshot, numpy as np, time

class Drift(longshot.Model):
    dt, steps, step_draws = 1, 4, 1
    def start(self, draws): return np.zeros((len(draws), 1))
    def step(self, x, draws): time.sleep(0.004); return x + draws
    def observe(self, x): return x[:, 0]
""",
    'longshot.estimate(Drift(), 4, estimator={"type": "monte-carlo", "particles": 100, "replicates": 100})',
]


@pytest.mark.long
def test_a_notebook_shows_progress_and_then_the_report():
    nbformat, nbclient = pytest.importorskip("nbformat"), pytest.importorskip("nbclient")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in CELLS])
    updates = []

    class Watched(nbclient.NotebookClient):
        def process_message(self, message, cell, index):
            if message["msg_type"] == "update_display_data":
                updates.append(message["content"]["data"]["text/plain"])
            return super().process_message(message, cell, index)

    Watched(notebook, timeout=120).execute()
    assert any(update.startswith("estimate") and "left" in update for update in updates), updates
    outputs = notebook.cells[1].outputs
    assert [output.output_type for output in outputs] == ["display_data", "execute_result"]
    assert outputs[0].data["text/plain"] == ""
    assert "The chance that the observable is 4 or more at time 4" in outputs[1].data["text/html"]
